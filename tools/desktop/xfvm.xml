<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-xfvm-cart">
    <comment>XFVM cart</comment>
    <icon name="xfvm"/>
    <glob pattern="*.xfb"/>
    <magic>
      <match type="string" offset="0" value="\x89XFB"/>
    </magic>
  </mime-type>
</mime-info>
