<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-facility-planner-study">
    <comment>Facility Planner study</comment>
    <sub-class-of type="application/zip"/>
    <icon name="facility-planner"/>
    <glob pattern="*.plan"/>
  </mime-type>
</mime-info>
