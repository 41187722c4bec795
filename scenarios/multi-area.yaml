# yaml-language-server: $schema=./scenario.schema.json
# A network that is written out: a backbone LAN, an NSSA with a range, and an area behind a virtual link.
topology:
  routers:
    - core
    - east
    - west
    - { name: branch, prefixes: [{ prefix: 172.16.0.0/24, count: 4 }], externals: [198.51.100.0/24] }
    - transit
    - remote
  lans:
    - { name: backbone, routers: [core, east, west], priority: { core: 10, west: 0 } }
  links:
    - { ends: [east, branch], area: 1, cost: { east: 10, branch: 50 }, rate: 2Mbit }
    - { ends: [west, transit], area: 2, delay: 15ms }
    - { ends: [transit, remote], area: 3 }
areas:
  - { id: 1, type: nssa, ranges: [172.16.0.0/22] }
virtualLinks:
  - { ends: [west, transit], area: 2 }
defaults:
  router:
    ospf:
      helloInterval: 1s
      authentication: { type: hmac-sha256, key: an example }
events:
  # The line to the branch turns bad for a while, and the designated router crashes and returns.
  - { at: 6s, type: link-change, links: [east-branch], loss: 5%, cost: 200, for: 20s }
  - { at: 10s, type: router-down, routers: [core] }
  - { at: 25s, type: router-up, routers: [core] }
  - { at: 40s, type: router-change, routers: [remote], prefixes: 10 }
  - { at: 50s, type: link-down, links: [west-transit] }
  - { at: 60s, type: link-up, links: [west-transit] }
expect:
  converged: true
