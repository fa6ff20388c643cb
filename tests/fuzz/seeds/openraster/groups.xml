<?xml version="1.0" encoding="UTF-8"?>
<image version="0.0.3" w="4" h="4" xres="72" yres="96"><stack x="0" y="0">
<stack name="through" isolation="auto" opacity="0.5" x="1" y="-1">
<layer name="shade" src="c.png" composite-op="svg:multiply" alpha-preserve="true"/>
<stack isolation="isolate" composite-op="svg:hue">
<layer src="/b.png" composite-op="svg:src-atop"/><layer src="b.png" x="2" opacity="0,7"/>
</stack></stack>
<layer name="sketch" src="c.png" visibility="hidden" composite-op="krita:linear light"/>
<layer name="paper" src="a.png"/>
</stack></image>
