<?xml version="1.0" encoding="UTF-8"?>
<tileset version="1.8" name="props" tilewidth="48" tileheight="48" tilecount="12" columns="4" objectalignment="bottom">
 <image source="../art/props.png" width="192" height="144"/>
 <tile id="0" type="lantern"/>
 <tile id="4" type="beacon"/>
 <tile id="8" type="raft"/>
</tileset>
