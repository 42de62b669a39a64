<?xml version="1.0" encoding="UTF-8"?>
<tileset version="1.10" name="things" tilewidth="28" tileheight="48" tilecount="24" columns="6">
 <image source="things.png" width="168" height="192"/>
 <tile id="0" type="tree"><properties><property name="height" type="int" value="1"/></properties></tile>
 <tile id="1" type="tree"><properties><property name="height" type="int" value="2"/></properties></tile>
 <tile id="2" type="tree"><properties><property name="height" type="int" value="3"/></properties></tile>
 <tile id="3" type="tree"><properties><property name="height" type="int" value="1"/></properties></tile>
 <tile id="4" type="tree"><properties><property name="height" type="int" value="2"/></properties></tile>
 <tile id="5" type="tree"><properties><property name="height" type="int" value="3"/></properties></tile>
 <tile id="6" type="cairn"><properties><property name="height" type="int" value="1"/></properties></tile>
 <tile id="7" type="cairn"><properties><property name="height" type="int" value="2"/></properties></tile>
 <tile id="8" type="cairn"><properties><property name="height" type="int" value="3"/></properties></tile>
 <tile id="9" type="tree"><properties><property name="height" type="int" value="1"/></properties></tile>
 <tile id="10" type="tree"><properties><property name="height" type="int" value="2"/></properties></tile>
 <tile id="11" type="tree"><properties><property name="height" type="int" value="3"/></properties></tile>
 <tile id="12" type="ice"><properties><property name="height" type="int" value="1"/></properties></tile>
 <tile id="13" type="ice"><properties><property name="height" type="int" value="2"/></properties></tile>
 <tile id="14" type="ice"><properties><property name="height" type="int" value="3"/></properties></tile>
 <tile id="15" type="barrel"><properties><property name="height" type="int" value="1"/></properties></tile>
 <tile id="16" type="home"><properties><property name="owner" value="flake"/></properties></tile>
 <tile id="17" type="home"><properties><property name="owner" value="sunny"/></properties></tile>
 <tile id="18" type="flake"><properties><property name="height" type="int" value="0"/></properties></tile>
 <tile id="19" type="sunny"><properties><property name="height" type="int" value="2"/></properties></tile>
</tileset>
