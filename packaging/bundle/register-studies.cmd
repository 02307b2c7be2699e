@echo off
rem Lets a double click open a .plan study, for this user.
reg add "HKCU\Software\Classes\.plan" /ve /d FacilityPlanner.Study /f
reg add "HKCU\Software\Classes\FacilityPlanner.Study" /ve /d "Facility Planner study" /f
reg add "HKCU\Software\Classes\FacilityPlanner.Study\shell\open\command" /ve /d "\"%~dp0Facility Planner.exe\" \"%%1\"" /f
