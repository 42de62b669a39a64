<?xml version="1.0" encoding="UTF-8"?>
<tileset version="1.10" name="things" tilewidth="16" tileheight="16" tilecount="64" columns="16">
 <image source="../art/sprites.png" width="256" height="64"/>
 <tile id="26" type="slug"/>
 <tile id="28" type="wasp"/>
 <tile id="32" type="puffcap"/>
 <tile id="34" type="rat"/>
 <tile id="36" type="beetle"/>
 <tile id="39" type="soldier"/>
 <tile id="41" type="spinner"/>
 <tile id="48" type="leaves"/>
 <tile id="49" type="pot"/>
 <tile id="50" type="rock"/>
 <tile id="51" type="thorns"/>
 <tile id="52" type="crate"/>
 <tile id="53" type="plate"/>
 <tile id="55" type="lamp"/>
 <tile id="56" type="candle"/>
 <tile id="59" type="gate"/>
 <tile id="60" type="lock"/>
</tileset>
