#!/usr/bin/env bash
# Seeds and runs one fuzz target on the stable toolchain: run.sh TARGET [SECONDS]
# It needs cargo-fuzz (cargo install cargo-fuzz). Overflow checks and debug assertions are on.
set -euo pipefail
cd "$(dirname "$0")"
target=$1
corpus=corpus/$target
mkdir -p "$corpus"

# The longest input. Longer ones mostly repeat what short ones do, only more slowly.
length=256
case $target in
  raw)
    length=3000
    # Two bytes before the file choose the queries.
    find ../tests/golden -name '*.colex' -size -2998c | while read -r file; do
      { printf '\11\0' && cat "$file"; } >"$corpus/$(cksum <"$file" | tr ' ' -)"
    done
    ;;
  mutated) length=27 ;;
  model) length=1200 ;;
  autocomplete)
    length=1200
    # Each byte is a random choice, and a short input would repeat the same few choices.
    for seed in {1..20}; do head -c "$length" /dev/urandom >"$corpus/random-$seed"; done
    ;;
  input)
    printf '\1\0\0key\tvalue\r\n"a"\t1\n' >"$corpus/tsv"
    printf '\2\10\22\xef\xbb\xbfsep=;\na;b\n"x""y";2\n' >"$corpus/csv"
    printf '\3\0\22{"a":{"base64":"/w=="},"b":"\\u00e9"}\n["x",1]\n' >"$corpus/jsonl"
    printf '\0\0\0\xff\xfea\0\n\0' >"$corpus/utf-16"
    printf "\374(A:1,'b''c',(d,e)f[x]);(g);" >"$corpus/newick"
    printf '\375( (S (DT the) dog))\n(a(b\\x41))' >"$corpus/brackets"
    printf '\376S\ta\tAC\nS\tb\t*\tLN:i:3\nL\ta\t+\tb\t-\t0M\nP\tp\ta+,b-\t*\nW\ts\t0\tc\t0\t1\t>b<a\n' >"$corpus/gfa"
    printf '\372\30\112\114\30\113\114' >"$corpus/paths"
    printf '\377\2\4\6\11' >"$corpus/links"
    ;;
  xml)
    printf '\0<!DOCTYPE a [<!ENTITY e "x">]><a b="&e;"><![CDATA[y]]><!--c--><?p q?></a>' >"$corpus/document"
    printf '\0<a b="1">x<a>y</a></a>\1//a[contains(.,"xy") or not(@b>1)][last()-1]/..|//*[a!=.]//text()' >"$corpus/query"
    printf '\0<a><b c="1"/>x<?p?><b/></a>\1(preceding::*|ancestor-or-self::a)[last()]/following-sibling::node()[2]|descendant::b' >"$corpus/axes"
    printf '\0<a>1<b>2</b></a>\1concat(-sum(*)div 2mod 3,substring(.,round(1.5)),translate(name(),"a",""),count(//b)<=.)' >"$corpus/functions"
    printf '\0<a xmlns="a" xml:lang="e"><r:b xmlns:r="b" r:c=""/></a>\1//p:a/q:*[@q:c and lang("e")][namespace-uri()]' >"$corpus/namespaces"
    printf '\0<a>&e;</a>\1/\1<!ENTITY %% p "INCLUDE"><![%%p;[<!ENTITY e "%%p;">]]><![IGNORE[]]>' >"$corpus/dtd"
    printf '\0<!DOCTYPE a PUBLIC "-//W3C//DTD XHTML" "" [<!ATTLIST a b CDATA "&e;">]><a>&nbsp;</a>' >"$corpus/xhtml"
    ;;
esac

# Tracing comparisons slows the queries severalfold, and the checksums are repaired anyway.
# Quick inputs are mutated more often than slow ones.
exec cargo fuzz run --sanitizer none --codegen-units 16 --no-trace-compares "$target" "$corpus" -- \
  -max_total_time="${2:-900}" -max_len="$length" -entropic_scale_per_exec_time=1 \
  -timeout=30 -rss_limit_mb=2048 -print_final_stats=1
