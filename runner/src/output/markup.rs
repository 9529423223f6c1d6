//! HTML and XML in which every inserted value is escaped, so that users' text stays text.

use std::fmt::{self, Display, Formatter, Write};

use crate::sys::terminal::plain;

/// Fills a template as `format!` does, and escapes each value unless it is [`Markup`] itself.
/// `None` inserts nothing. Every value must be listed, as `name` or `name = expression`.
macro_rules! markup {
    ($template:literal $(, $name:ident $(= $value:expr)?)* $(,)?) => {
        // Behind `concat!` a template cannot capture a variable, which would not be escaped.
        $crate::output::markup::Markup::trusted(format!(
            concat!($template)
            $(, $name = $crate::output::markup::Inserted(&markup!(@value $name $($value)?)))*
        ))
    };
    (@value $name:ident) => { $name };
    (@value $name:ident $value:expr) => { $value };
}
pub(super) use markup;

#[derive(Default)]
pub struct Markup(String);

impl Markup {
    /// For our own text only.
    pub fn trusted(markup: String) -> Self {
        Self(markup)
    }

    pub fn each<T>(items: impl IntoIterator<Item = T>, mut show: impl FnMut(T) -> Self) -> Self {
        let mut all = String::new();
        for item in items {
            all += &show(item).0;
        }
        Self(all)
    }

    /// Text of several lines. In any other value a line break is spelt out.
    pub fn lines(text: &str) -> Self {
        let escaped = |line: &str| Inserted(&line.replace('\t', "    ")).to_string();
        Self(text.lines().map(escaped).collect::<Vec<_>>().join("\n"))
    }

    pub fn into_string(self) -> String {
        self.0
    }
}

/// A value that a template can hold.
pub trait Insert {
    fn insert(&self, output: &mut Formatter) -> fmt::Result;
}

pub struct Inserted<'a>(pub &'a dyn Insert);

impl Display for Inserted<'_> {
    fn fmt(&self, output: &mut Formatter) -> fmt::Result {
        self.0.insert(output)
    }
}

impl Insert for Markup {
    fn insert(&self, output: &mut Formatter) -> fmt::Result {
        output.write_str(&self.0)
    }
}

impl Insert for str {
    fn insert(&self, output: &mut Formatter) -> fmt::Result {
        plain(self).chars().try_for_each(|character| match character {
            '&' => output.write_str("&amp;"),
            '<' => output.write_str("&lt;"),
            '>' => output.write_str("&gt;"),
            '"' => output.write_str("&quot;"),
            '\'' => output.write_str("&apos;"),
            _ => output.write_char(character),
        })
    }
}

impl Insert for String {
    fn insert(&self, output: &mut Formatter) -> fmt::Result {
        self.as_str().insert(output)
    }
}

impl<T: Insert + ?Sized> Insert for &T {
    fn insert(&self, output: &mut Formatter) -> fmt::Result {
        (**self).insert(output)
    }
}

impl<T: Insert> Insert for Option<T> {
    fn insert(&self, output: &mut Formatter) -> fmt::Result {
        self.as_ref().map_or(Ok(()), |value| value.insert(output))
    }
}

macro_rules! insert_numbers {
    ($($number:ty),*) => {$(
        impl Insert for $number {
            fn insert(&self, output: &mut Formatter) -> fmt::Result {
                Display::fmt(self, output)
            }
        }
    )*};
}
insert_numbers!(u8, u32, u64, usize, f64);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_escaped_exactly_once() {
        let name = "<a b='c' d=\"&\">\n";
        let inner = markup!("<b>{name}</b>", name);
        assert_eq!(
            markup!("<p>{inner}{none}{count}</p>", inner, none = None::<&str>, count = 3_u8).0,
            r"<p><b>&lt;a b=&apos;c&apos; d=&quot;&amp;&quot;&gt;\n</b>3</p>"
        );
        assert_eq!(Markup::lines("<\r\n\t\u{1b}").0, "&lt;\n    \\u{1b}");
    }
}
