<tileset name="tiles" tilewidth="6" tileheight="6" tilecount="2" columns="2" margin="1" spacing="2" objectalignment="center">
 <tileoffset x="1" y="-1"/>
 <image source="tiles.png" width="16" height="8" trans="ff00ff"/>
 <tile id="0" type="water">
  <properties> <property name="solid" type="bool" value="true"/> </properties>
  <objectgroup> <object id="1" x="0" y="0" width="4" height="4"/> </objectgroup>
  <animation> <frame tileid="0" duration="100"/> <frame tileid="1" duration="50"/> </animation>
 </tile>
</tileset>
