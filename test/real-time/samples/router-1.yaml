version: 1
routerId: 192.0.2.1
profile: priority
ospf: { helloInterval: 1s, deadInterval: 8s, retransmitInterval: 2s, minLsInterval: 1s }
externals: [203.0.113.0/24]
interfaces:
  - { name: near, networkType: point-to-point, cost: 5 }
