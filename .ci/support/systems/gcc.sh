#!/bin/sh
# The Linux half of gcc.c. It takes a name for its results, and then a Windows compiler's arguments.
results=$WINEPREFIX/drive_c/$1
shift
for word; do
    shift
    case $word in
    [A-Za-z]:[\\/]*) word=$WINEPREFIX/dosdevices/$(printf %s "$word" | sed 's/^./\L&/') ;;
    esac
    set -- "$@" "$(printf %s "$word" | tr \\\\ /)"
done
output=$(env -i PATH=/usr/bin:/bin x86_64-w64-mingw32-gcc "$@" 2>&1 </dev/null)
printf '%s\n%s\n' $? "$output" >"$results" && mv "$results" "$results.done"
