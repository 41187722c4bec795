Creator	"yFiles"
Version	"2.18"
graph
[
	hierarchic	1
	label	""
	directed	1
	node [ id 0 label "Area 1" isGroup 1 ]
	node [ id 1 label "a" graphics [ x 0.0 y 0.0 type "rectangle" ] LabelGraphics [ text "a" ] gid 0 ]
	node [ id 2 label "b" graphics [ x 90.0 y 0.0 ] gid 0 ]
	node [ id 3 label "c" graphics [ x 40.0 y 70.0 ] ]
	edge [ source 1 target 2 label "4" graphics [ fill "#000000" ] LabelGraphics [ text "4" ] ]
	edge [ source 2 target 1 label "6" graphics [ fill "#000000" ] edgeAnchor [ xSource 0.5 ] ]
	edge [ source 2 target 3 label "8" graphics [ targetArrow "standard" Line [ point [ x 1.0 y 2.0 ] ] ] ]
	edge [ source 3 target 2 label "80" graphics [ targetArrow "standard" ] ]
]
