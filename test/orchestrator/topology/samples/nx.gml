graph [
  node [
    id 0
    label "Oslo"
  ]
  node [
    id 1
    label "Malm&#246;"
  ]
  node [
    id 2
    label "Turku"
  ]
  edge [
    source 0
    target 1
    weight 4
    delay_ms 2.5
  ]
  edge [
    source 0
    target 2
    weight 30
    delay_ms 4.0
  ]
  edge [
    source 1
    target 2
    weight 9
    delay_ms 3.25
  ]
]
