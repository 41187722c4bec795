name: lab
topology:
  defaults:
    kind: linux
  nodes:
    r1:
      exec: [exit 1]
    r2:
    zürich: { image: example }
    sw1: { kind: bridge }
    sw2: { kind: ovs-bridge }
  links:
    - endpoints: ["r1:eth1", "r2:eth1"]
    - type: veth
      mtu: 9000
      endpoints:
        - { node: r1, interface: eth2 }
        - { node: r2, interface: eth2 }
    - endpoints: ["r2:eth3", "sw1:p1"]
    - endpoints: ["sw1:p2", "sw2:p1"]
    - endpoints: ["sw2:p2", "zürich:eth1"]
    - endpoints: ["r1:eth4", "host:r1-eth4"]
    - { type: dummy, endpoint: { node: r1, interface: eth5 } }
