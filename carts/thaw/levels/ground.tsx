<?xml version="1.0" encoding="UTF-8"?>
<tileset version="1.10" name="ground" tilewidth="28" tileheight="24" tilecount="96" columns="12">
 <image source="ground.png" width="336" height="192"/>
 <wangsets>
  <wangset name="meadow" type="edge" tile="-1">
   <wangcolor name="meadow" color="#a8da5c" tile="-1" probability="1"/>
   <wangtile tileid="0" wangid="0,0,1,0,1,0,0,0"/>
   <wangtile tileid="1" wangid="0,0,1,0,1,0,1,0"/>
   <wangtile tileid="2" wangid="0,0,0,0,1,0,1,0"/>
   <wangtile tileid="3" wangid="0,0,0,0,1,0,0,0"/>
   <wangtile tileid="12" wangid="1,0,1,0,1,0,0,0"/>
   <wangtile tileid="13" wangid="1,0,1,0,1,0,1,0"/>
   <wangtile tileid="14" wangid="1,0,0,0,1,0,1,0"/>
   <wangtile tileid="15" wangid="1,0,0,0,1,0,0,0"/>
   <wangtile tileid="24" wangid="1,0,1,0,0,0,0,0"/>
   <wangtile tileid="25" wangid="1,0,1,0,0,0,1,0"/>
   <wangtile tileid="26" wangid="1,0,0,0,0,0,1,0"/>
   <wangtile tileid="27" wangid="1,0,0,0,0,0,0,0"/>
   <wangtile tileid="36" wangid="0,0,1,0,0,0,0,0"/>
   <wangtile tileid="37" wangid="0,0,1,0,0,0,1,0"/>
   <wangtile tileid="38" wangid="0,0,0,0,0,0,1,0"/>
   <wangtile tileid="39" wangid="0,0,0,0,0,0,0,0"/>
  </wangset>
  <wangset name="heath" type="edge" tile="-1">
   <wangcolor name="heath" color="#f5a46e" tile="-1" probability="1"/>
   <wangtile tileid="4" wangid="0,0,1,0,1,0,0,0"/>
   <wangtile tileid="5" wangid="0,0,1,0,1,0,1,0"/>
   <wangtile tileid="6" wangid="0,0,0,0,1,0,1,0"/>
   <wangtile tileid="7" wangid="0,0,0,0,1,0,0,0"/>
   <wangtile tileid="16" wangid="1,0,1,0,1,0,0,0"/>
   <wangtile tileid="17" wangid="1,0,1,0,1,0,1,0"/>
   <wangtile tileid="18" wangid="1,0,0,0,1,0,1,0"/>
   <wangtile tileid="19" wangid="1,0,0,0,1,0,0,0"/>
   <wangtile tileid="28" wangid="1,0,1,0,0,0,0,0"/>
   <wangtile tileid="29" wangid="1,0,1,0,0,0,1,0"/>
   <wangtile tileid="30" wangid="1,0,0,0,0,0,1,0"/>
   <wangtile tileid="31" wangid="1,0,0,0,0,0,0,0"/>
   <wangtile tileid="40" wangid="0,0,1,0,0,0,0,0"/>
   <wangtile tileid="41" wangid="0,0,1,0,0,0,1,0"/>
   <wangtile tileid="42" wangid="0,0,0,0,0,0,1,0"/>
   <wangtile tileid="43" wangid="0,0,0,0,0,0,0,0"/>
  </wangset>
  <wangset name="sands" type="edge" tile="-1">
   <wangcolor name="sands" color="#f5d58c" tile="-1" probability="1"/>
   <wangtile tileid="8" wangid="0,0,1,0,1,0,0,0"/>
   <wangtile tileid="9" wangid="0,0,1,0,1,0,1,0"/>
   <wangtile tileid="10" wangid="0,0,0,0,1,0,1,0"/>
   <wangtile tileid="11" wangid="0,0,0,0,1,0,0,0"/>
   <wangtile tileid="20" wangid="1,0,1,0,1,0,0,0"/>
   <wangtile tileid="21" wangid="1,0,1,0,1,0,1,0"/>
   <wangtile tileid="22" wangid="1,0,0,0,1,0,1,0"/>
   <wangtile tileid="23" wangid="1,0,0,0,1,0,0,0"/>
   <wangtile tileid="32" wangid="1,0,1,0,0,0,0,0"/>
   <wangtile tileid="33" wangid="1,0,1,0,0,0,1,0"/>
   <wangtile tileid="34" wangid="1,0,0,0,0,0,1,0"/>
   <wangtile tileid="35" wangid="1,0,0,0,0,0,0,0"/>
   <wangtile tileid="44" wangid="0,0,1,0,0,0,0,0"/>
   <wangtile tileid="45" wangid="0,0,1,0,0,0,1,0"/>
   <wangtile tileid="46" wangid="0,0,0,0,0,0,1,0"/>
   <wangtile tileid="47" wangid="0,0,0,0,0,0,0,0"/>
  </wangset>
  <wangset name="fell" type="edge" tile="-1">
   <wangcolor name="fell" color="#dcd8d0" tile="-1" probability="1"/>
   <wangtile tileid="48" wangid="0,0,1,0,1,0,0,0"/>
   <wangtile tileid="49" wangid="0,0,1,0,1,0,1,0"/>
   <wangtile tileid="50" wangid="0,0,0,0,1,0,1,0"/>
   <wangtile tileid="51" wangid="0,0,0,0,1,0,0,0"/>
   <wangtile tileid="60" wangid="1,0,1,0,1,0,0,0"/>
   <wangtile tileid="61" wangid="1,0,1,0,1,0,1,0"/>
   <wangtile tileid="62" wangid="1,0,0,0,1,0,1,0"/>
   <wangtile tileid="63" wangid="1,0,0,0,1,0,0,0"/>
   <wangtile tileid="72" wangid="1,0,1,0,0,0,0,0"/>
   <wangtile tileid="73" wangid="1,0,1,0,0,0,1,0"/>
   <wangtile tileid="74" wangid="1,0,0,0,0,0,1,0"/>
   <wangtile tileid="75" wangid="1,0,0,0,0,0,0,0"/>
   <wangtile tileid="84" wangid="0,0,1,0,0,0,0,0"/>
   <wangtile tileid="85" wangid="0,0,1,0,0,0,1,0"/>
   <wangtile tileid="86" wangid="0,0,0,0,0,0,1,0"/>
   <wangtile tileid="87" wangid="0,0,0,0,0,0,0,0"/>
  </wangset>
  <wangset name="snow" type="edge" tile="-1">
   <wangcolor name="snow" color="#ffffff" tile="-1" probability="1"/>
   <wangtile tileid="52" wangid="0,0,1,0,1,0,0,0"/>
   <wangtile tileid="53" wangid="0,0,1,0,1,0,1,0"/>
   <wangtile tileid="54" wangid="0,0,0,0,1,0,1,0"/>
   <wangtile tileid="55" wangid="0,0,0,0,1,0,0,0"/>
   <wangtile tileid="64" wangid="1,0,1,0,1,0,0,0"/>
   <wangtile tileid="65" wangid="1,0,1,0,1,0,1,0"/>
   <wangtile tileid="66" wangid="1,0,0,0,1,0,1,0"/>
   <wangtile tileid="67" wangid="1,0,0,0,1,0,0,0"/>
   <wangtile tileid="76" wangid="1,0,1,0,0,0,0,0"/>
   <wangtile tileid="77" wangid="1,0,1,0,0,0,1,0"/>
   <wangtile tileid="78" wangid="1,0,0,0,0,0,1,0"/>
   <wangtile tileid="79" wangid="1,0,0,0,0,0,0,0"/>
   <wangtile tileid="88" wangid="0,0,1,0,0,0,0,0"/>
   <wangtile tileid="89" wangid="0,0,1,0,0,0,1,0"/>
   <wangtile tileid="90" wangid="0,0,0,0,0,0,1,0"/>
   <wangtile tileid="91" wangid="0,0,0,0,0,0,0,0"/>
  </wangset>
 </wangsets>
</tileset>
