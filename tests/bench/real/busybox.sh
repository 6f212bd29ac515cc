#!/bin/sh
# Usage: busybox sh busybox.sh MIB TOOL...
# Makes MIB of numbered lines, out of order, and puts them through each tool. Each prints the MD5
# of its result: the lines in order for sort and awk, and as they were for the others.
set -eu
count=$(($1 * 1024))
shift
cd /tmp

busybox awk -v count="$count" 'BEGIN {
	for (i = 0; i < count; i++) {
		line = sprintf("%07d,", i * 7919 % count)
		while (length(line) < 1024)
			line = line line
		print substr(line, 1, 1023)
	}
}' >lines

through_sort() {
	busybox sort lines
}

through_awk() {
	# shellcheck disable=SC2016
	busybox awk '{ table[substr($0, 1, 7)] = $0 }
		END { for (i = 0; i < NR; i++) print table[sprintf("%07d", i)] }' lines
}

through_gzip() {
	busybox gzip -1 <lines | busybox gzip -d
}

through_tar() {
	busybox mkdir copy
	busybox tar -cf lines.tar lines
	busybox tar -C copy -xf lines.tar
	busybox cat copy/lines
}

through_sh() {
	whole=$(busybox cat lines)
	echo "$whole"
}

for tool; do
	"through_$tool" | busybox md5sum
done
