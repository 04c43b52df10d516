<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-moveout-project">
    <comment>Moveout project</comment>
    <icon name="moveout"/>
    <sub-class-of type="application/vnd.sqlite3"/>
    <glob pattern="*.moveout"/>
  </mime-type>
  <mime-type type="application/x-segy">
    <comment>SEG-Y seismic data</comment>
    <glob pattern="*.sgy"/>
    <glob pattern="*.segy"/>
  </mime-type>
</mime-info>
