<?xml version="1.0" encoding="UTF-8"?>
<tileset version="1.10" name="crowns" tilewidth="32" tileheight="24" tilecount="16" columns="8">
 <tileoffset x="-8" y="-2"/>
 <image source="crowns.png" width="256" height="48"/>
</tileset>
