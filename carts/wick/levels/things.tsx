<?xml version="1.0" encoding="UTF-8"?>
<tileset version="1.8" name="things" tilewidth="24" tileheight="24" tilecount="56" columns="8" objectalignment="bottom">
 <image source="../art/things.png" width="192" height="168"/>
 <tile id="0" type="beetle"/>
 <tile id="4" type="burr"/>
 <tile id="8" type="frog"/>
 <tile id="12" type="bat"/>
 <tile id="16" type="fish"/>
 <tile id="20" type="gargoyle"/>
 <tile id="24" type="spark"/>
 <tile id="28" type="heart"/>
 <tile id="32" type="spring"/>
 <tile id="36" type="orb"/>
 <tile id="40" type="wave"/>
 <tile id="44" type="sign"/>
 <tile id="48" type="slab"/>
</tileset>
