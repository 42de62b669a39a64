//! The files that programs written for gforth expect to find. A program's own file of the same name comes first.

const FILES: [(&str, &str); 8] = [
    ("ansi.fs", include_str!("library/ansi.fs")),
    ("complex.fs", include_str!("library/complex.fs")),
    ("mini-oof.fs", include_str!("library/mini-oof.fs")),
    ("objects.fs", include_str!("library/objects.fs")),
    ("random.fs", include_str!("library/random.fs")),
    ("string.fs", include_str!("library/string.fs")),
    ("test/tester.fs", include_str!("library/tester.fs")),
    ("test/ttester.fs", include_str!("library/ttester.fs")),
];

/// These have nothing to add to the built-in words.
const BUILT_IN: &str = "assert.fs blocks.fs debugs.fs ekey.fs endtry-iferror.fs environ.fs except.fs extend.fs \
    float.fs glocals.fs quotes.fs search.fs struct.fs struct0x.fs stuff.fs table.fs utf-8.fs vt100.fs \
    compat/anslocal.fs compat/assert.fs compat/control.fs compat/defer.fs compat/exception.fs \
    compat/execute-parsing.fs compat/loops.fs compat/required.fs compat/strcomp.fs compat/struct.fs \
    compat/vocabulary.fs";

pub fn text(name: &str) -> Option<&'static str> {
    let file = FILES.iter().find(|&&(own, _)| own == name).map(|&(_, text)| text);
    file.or_else(|| BUILT_IN.split(' ').any(|own| own == name).then_some(""))
}
