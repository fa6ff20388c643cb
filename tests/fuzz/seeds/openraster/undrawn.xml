<?xml version="1.0" encoding="ISO-8859-2"?>
<image version="0.0.1" w="4" h="4"><stack isolation="isolate" x="0">
<text name="t &amp; &#233;">words</text><filter type="blur"><params/></filter><own:thing><layer/></own:thing>
<layer src="d.svg"/><layer src="b.png" composite-op="svg:dst-in"/><layer src="c.png" composite-op="svg:dst-atop"/>
<layer src="./a.png" composite-op="mypaint:spectral-wgm" y="3"/>
</stack></image>
