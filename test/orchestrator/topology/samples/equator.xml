<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
  <networkStructure>
    <nodes coordinatesType="geographical">
      <node id="São"><coordinates><x>0</x><y>0</y></coordinates></node>
      <node id="East"><coordinates><x>90</x><y>0</y></coordinates></node>
      <node id="Pole"><coordinates><x>0</x><y>90</y></coordinates></node>
      <node id="Near"><coordinates><x>1</x><y>0</y></coordinates></node>
    </nodes>
    <links>
      <link id="L1"><source>São</source><target>East</target></link>
      <link id="L2"><source>East</source><target>Pole</target></link>
      <link id="L3"><source>São</source><target>Near</target></link>
    </links>
  </networkStructure>
  <demands><demand id="D1"><source>São</source><target>Pole</target></demand></demands>
</network>
