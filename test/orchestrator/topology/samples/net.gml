# As NetworkX writes it.
graph [
  node [ id 0 label "Z&#252;rich" ]
  node [ id 1 label "Genève" ]
  node [ id 2 label "Bern" ]
  edge [ source 0 target 1 weight 25 delay_ms 1.5 ]
  edge [ source 1 target 2 weight 10 delay_ms 0.75 ]
  edge [ source 2 target 0 weight 1200 delay_ms 2 ]
]
