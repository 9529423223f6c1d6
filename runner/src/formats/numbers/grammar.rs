//! The syntax of all that is accepted. What it means is decided elsewhere.

/// A part of a row.
#[derive(Clone, Copy)]
pub enum Piece<'a> {
    /// Any token that is not known code, and the type that it is cast to.
    Value(&'a str, Option<Type>),
    Separator(char),
    /// A bracket, a brace, or the parenthesis of a call, with the type that the call converts to.
    Open(char, Option<Type>),
    /// A bracket, and whether it ends a statement.
    Close(char, bool),
    Conversion(Type),
    Neutral,
}

/// The bits of an integer type, and whether it is signed. Wider types and reals count as 32 bits.
pub type Type = (u32, bool);

pub enum Digits<'a> {
    Hex(&'a str),
    Whole(&'a str),
    Real(&'a str),
}

pub enum Directive {
    Guard,
    EndIf,
    Branch,
}

peg::parser! {
    pub grammar parse() for str {
        // `quiet!` spares a failure its list of what was expected, which nobody reads.
        rule _ = [' ' | '\t' | '\n' | '\x0c']*
        rule digit() = ['0'..='9']
        rule letter() = quiet!{ [c if c.is_alphanumeric() || c == '_'] }
        rule name() = !digit() letter() (letter() / [':' | '.'])*
        /// It runs to the next separator, so that `1-2` is one token and no number.
        rule token() -> &'input str
            = $("\"" [^ '"']* "\"" / (symbol() / "(" symbol()* ")"?)+ / [_])
        rule symbol() = [c if !is_separator(c) && c != '(' && c != ')']

        /// The parts between comments, and the end of a comment that stays open.
        pub rule comments() -> (Vec<&'input str>, Option<&'static str>)
            = parts:data() ++ ("/*" (!"*/" [_])* "*/" / "\u{a0}") end:comment() { (parts, end) }
        rule data() -> &'input str = $((digit() "%" / cell_error() / datum())*)
        rule datum() = !(['#' | '%' | '\u{a0}'] / "//" / "/*") [_]
        rule comment() -> Option<&'static str>
            = "/*" [_]* { Some("*/") } / "%{" ![_] { Some("%}") } / [_]* { None }
        /// A spreadsheet's error would pass for a comment, and the rest of its row would be lost.
        rule cell_error() = "#" ("DIV/0!" / "N/A" / "NAME?" / "NUM!" / "REF!" / "VALUE!")
        /// After a space, `if` may start a comment. A condition is then found by its `#endif`.
        #[no_eof]
        pub rule directive() -> Directive
            = "#" _ ("ifndef" / "if" _ "!" _ "defined" / is_cplusplus()) { Directive::Guard }
            / "#" _ "endif" { Directive::EndIf }
            / "#" ("if" "def"? !letter() / _ "elif" / _ "else" _ (![_] / "/")) { Directive::Branch }
        rule is_cplusplus() = "if" ("def" / _ "defined")? _ "("? "__cplusplus" ")"? ![_]

        /// In lower case, and without the marks that group digits. True if it is negative.
        pub rule number() -> (bool, Digits<'input>)
            = quiet!{ "\"" _ n:signed() _ "\"" { n } / signed() }
        rule signed() -> (bool, Digits<'input>)
            = ['-' | '\u{2212}'] n:digits() { (true, n) } / "+"? n:digits() { (false, n) }
        rule digits() -> Digits<'input>
            = "0x" n:$(['0'..='9' | 'a'..='f']+) suffix()? { Digits::Hex(n) }
            / n:$(digit()+) suffix()? !['.' | 'e' | 'f'] { Digits::Whole(n) }
            / n:$(digit()+ ("." digit()*)? ("e" ['+' | '-']? digit()+)?) ("f32" / "f64" / "f")?
                { Digits::Real(n) }
        rule suffix() = ['i' | 'u' | 's'] ("8" / "16" / "32" / "64" / "size") / ['u' | 'l']*<1,3>
        /// These are numbers in some countries, and other numbers here.
        pub rule thousands() = "\""? ['-' | '+' | '\u{2212}']? !"0" digit()*<1,3> ".000" "\""?
        pub rule decimal_comma() = "-"? digit()+ "," digit()+ (['e' | 'E'] ['+' | '-']? digit()+)?

        pub rule row() -> Vec<Piece<'input>>
            = _ ("Out[" digit()+ "]:" / "&" / "\\")? _ pieces:(p:piece() _ { p })* { pieces }
        rule piece() -> Piece<'input>
            = c:[',' | ';'] { Piece::Separator(c) }
            / c:['[' | '{'] { Piece::Open(c, None) }
            / c:[']' | '}' | ')'] end:&(_ ";")? { Piece::Close(c, end.is_some()) }
            / &(['a'..='z' | '.' | ':' | '_' | '0'..='9']+ _ ['(' | '=' | '!' | '<']) c:code() { c }
            / "(" _ t:type_name() _ ")" _ value:token() { Piece::Value(value, Some(t)) }
            / value:token() t:(" as " t:type_name() { t })? { Piece::Value(value, t) }
        rule code() -> Piece<'input>
            = library() ("array" / "asarray" / "matrix" / "tensor") "(" { Piece::Open('(', None) }
            / "static_cast<" t:type_name() ">(" { Piece::Open('(', Some(t)) }
            / t:type_name() "(" { Piece::Open('(', Some(t)) }
            / "dtype" _ "=" _ t:dtype() { Piece::Conversion(t) }
            / ".astype(" t:dtype() ")" { Piece::Conversion(t) }
            / ("vec!" / "shape=" shape() / ".reshape" (shape() / "(" shape() ")"))
                { Piece::Neutral }
        rule shape() = "(" (letter() / ['.' | ',' | ' ' | '-'])* ")"
        rule library() = ("np." / "numpy." / "torch." / "std::")?
        rule dtype() -> Type = ['"' | '\'']? t:(type_code() / type_name()) ['"' | '\'']? { t }
        rule type_code() -> Type
            = "<"? bits:("i2" { 16 } / ['i' | 'f'] ['4' | '8'] { 32 }) { (bits, true) }
        rule type_name() -> Type
            = library() u:("u" ("nsigned" _)?)? bits:bits() "_t"? !letter() { (bits, u.is_none()) }
        rule bits() -> u32
            = ("int8" / "i8" / "signed" _ "char") { 8 }
            / ("int16" / "i16" / "short" (_ "int" !letter())?) { 16 }
            / (("int" / "float") ("32" / "64")? / "i32" / "long" / "double" / "single") { 32 }

        /// Up to its `=` or its `{`. `frame=2` is none, nor is `F(:,1) =`, which sets a column.
        #[no_eof]
        pub rule declaration() -> &'input str
            = $(name() quiet!{ _ declarator() }*<,64> _ end_of_declaration())
        rule end_of_declaration() = ("=" _ constructor()? _)? &"{" / "=" !scalar()
        rule declarator()
            = name() / [',' | ':' | ')' | ']' | '"' | '\''] / ['(' | '['] !(":," [^ ':'])
            / ['*' | '&' | '+' | '<'] !(_ "=") / ">" !"="
            / (";" _)? letter()+ &(_ [',' | ')' | ']' | '>' | '*' | '+' | '=' | '{'])
        rule constructor() = name() (_ "<" [^ '=' | '{' | ';']*)? / "(" [^ '=' | '{' | ')']* ")"
        rule scalar() = " "* ['-' | '+']? digit()
        /// These two search a declaration.
        pub rule types() -> Vec<Option<Type>>
            = (t:type_name() { Some(t) } / (letter()+ / [_]) { None })*
        pub rule dimensions() -> Vec<Vec<&'input str>> = (dimension()+ / [_] { Vec::new() })*
        rule dimension() -> &'input str = "[" length:$([^ '[' | ']']*) "]" _ { length.trim() }

        /// `Column 1` is a spreadsheet's header, and not one of MATLAB's headings.
        pub rule columns() -> (usize, usize)
            = quiet!{ "Columns " } first:count() (" through " / " and ") last:count() ":"?
                { (first, last) }
            / quiet!{ "Column " } !("1" !digit()) only:count() ":"? { (only, only) }
        #[no_eof]
        pub rule octave_size() -> (usize, usize)
            = _ height:count() _ width:count() { (height, width) }
        rule count() -> usize = !"0" n:$(digit()*<1,7>) !digit() {? n.parse().or(Err("a count")) }

        /// The last two are MATLAB's prompt and Markdown's fence.
        pub rule ornament() = ['-' | '=' | '*' | '_' | '>' | ' ']*<3,> / ">>" / "```" [_]*
        /// Text that assigns to nothing, though it may have labels such as `frame=2`.
        pub rule labels()
            = !(name() _ "=" ['-' | '+' | '~' | ' ']* name()) (letter() _ "=" / [^ '='])*
        pub rule prose() = (letter() !"--" / [' ' | '\t' | '-' | '.' | ',' | ';' | ':' | '>'])*
        #[no_eof]
        pub rule continuation() = "." letter() / ['*' | '+' | '-' | '/'] " "
    }
}

pub fn is_separator(character: char) -> bool {
    // As a set of bits, since branches on hexadecimal digits cannot be predicted.
    let bits = b" \t\n\x0c,;{}[]".iter().fold(0_u128, |bits, mark| bits | 1 << mark);
    character.is_ascii() && bits >> u32::from(character) & 1 == 1
}
