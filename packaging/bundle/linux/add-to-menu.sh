#!/bin/sh
# Adds this folder's program to your menu, and lets a double click open a .plan study.
# Run it again if you move the folder. With --remove, it undoes both.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
share=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$share/applications/facility-planner.desktop
type=$share/mime/packages/facility-planner.xml
icon=$share/icons/hicolor/scalable/apps/facility-planner.svg

mkdir -p "${entry%/*}" "${type%/*}" "${icon%/*}"
if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$type" "$icon"
    message="Facility Planner is no longer in your menu."
else
    cp "$here/facility-planner.xml" "$type"
    cp "$here/planner.svg" "$icon"
    # A desktop entry escapes twice: once for the command, once for the file.
    program=$(printf %s "$here/planner" | sed 's/["`$\\]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
    { grep -v '^Exec=' "$here/facility-planner.desktop"; printf 'Exec="%s" %%f\n' "$program"; } >"$entry"
    message="Facility Planner is in your menu."
fi
if command -v update-mime-database >/dev/null; then update-mime-database "$share/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$share/applications"; fi
echo "$message"
