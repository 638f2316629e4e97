#!/usr/bin/env bash
# Makes one benchmark corpus from Debian's packages: corpora.sh DIRECTORY NAME
# A list of keys has one a line, sorted by bytes and without repeats. paths.txt needs root.
set -euo pipefail
export LC_ALL=C
name=$2
mkdir -p "$1"
cd "$1"

# Prints the tar archive of a package's files.
package() {
  local download
  download=$(mktemp -d)
  (cd "$download" && apt-get -qq download "$1") >&2
  dpkg-deb --fsys-tarfile "$download"/*.deb
  rm -r "$download"
}

# Prints the files of a package that match a pattern under /usr/share.
shared() {
  package "$1" | tar --extract --to-stdout --wildcards "./usr/share/$2"
}

# Prints the largest list of files in the amd64 packages, each with the packages that have it.
archive_contents() {
  { apt-get -qq install -y apt-file && apt-file update; } >&2
  local lists
  lists=$(apt-get indextargets --format '$(FILENAME)' 'Identifier: Contents-deb' 'Architecture: amd64')
  /usr/lib/apt/apt-helper cat-file "$(xargs ls -S <<<"$lists" | sed -n 1p)"
}

# Puts each FASTA record's sequence on one line, in capitals.
sequences() {
  sed 's/^>.*/>/' | tr -d '\n' | tr '>a-z' '\nA-Z' | sed '/^$/d'
}

corpus() {
  case $name in
    english.txt) shared wamerican-insane dict/american-english-insane ;;
    polish.txt) shared wpolish dict/polish ;;
    japanese.txt) shared mecab-ipadic 'mecab/dic/ipadic/*.csv' | iconv -f euc-jp -t utf-8 | cut -d, -f1 ;;
    icons.txt) package papirus-icon-theme | tar --list ;;
    paths.txt) archive_contents | sed -E 's/[[:blank:]]+[^[:blank:]]+$//' ;;
    dna16s.txt) shared microbiomeutil-data microbiomeutil-data/RESOURCES/rRNA16S.gold.fasta | sequences ;;
    kanjidic2.xml) shared kanjidic-xml edict/kanjidic2.xml.gz | gunzip ;;
    mime.xml) shared shared-mime-info mime/packages/freedesktop.org.xml ;;
    *) echo "there is no corpus called $name" >&2 && return 2 ;;
  esac
}

case $name in
  *.txt) corpus | sort -u ;;
  *) corpus ;;
esac >"$name.partial"
mv "$name.partial" "$name"
