//! One page of the reference, and its two forms. Its prose marks code with backticks.

use unicode_width::UnicodeWidthStr;

use crate::render::layout::{Cell, Palette, Tone, columns};

const TERMINAL_WIDTH: usize = 100;
const MARKDOWN_WIDTH: usize = 120;
/// A table's last column is wrapped, but to no less than this.
const NARROWEST: usize = 40;

pub(super) struct Page {
    title: String,
    blocks: Vec<Block>,
}

enum Block {
    Heading(String),
    Paragraph(String),
    /// The headings, then the rows.
    Table(Vec<Vec<String>>),
    /// Topics, each with its purpose.
    Links(Vec<(&'static str, String)>),
    /// A point and its explanation.
    Point(String, String),
    /// The language, and the lines.
    Code(&'static str, String),
    Picture(String, String),
}

impl Page {
    pub(super) fn new(title: &str) -> Self {
        Self { title: title.to_owned(), blocks: Vec::new() }
    }

    pub(super) fn heading(&mut self, text: &str) {
        self.blocks.push(Block::Heading(text.to_owned()));
    }

    pub(super) fn paragraph(&mut self, text: &str) {
        self.blocks.push(Block::Paragraph(text.to_owned()));
    }

    pub(super) fn table(&mut self, headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
        let headings = headings.iter().map(|&heading| heading.to_owned()).collect();
        self.blocks.push(Block::Table(std::iter::once(headings).chain(rows).collect()));
    }

    pub(super) fn links(&mut self, topics: Vec<(&'static str, String)>) {
        self.blocks.push(Block::Links(topics));
    }

    pub(super) fn point(&mut self, point: String, explanation: String) {
        self.blocks.push(Block::Point(point, explanation));
    }

    pub(super) fn code(&mut self, language: &'static str, lines: &str) {
        self.blocks.push(Block::Code(language, lines.trim_end().to_owned()));
    }

    /// Puts a picture after the first paragraph.
    pub(super) fn illustrate(&mut self, caption: &str, path: &str) {
        self.blocks.insert(self.blocks.len().min(1), Block::Picture(caption.to_owned(), path.to_owned()));
    }

    pub(super) fn text(&self, palette: Palette) -> String {
        let mut out = palette.paint(&self.title, Tone::Strong) + "\n";
        let prose = |text: &str, indent: usize| indented(&wrapped(text, TERMINAL_WIDTH - indent).join("\n"), indent);
        for (index, block) in self.blocks.iter().enumerate() {
            if self.stands_apart(index) && !matches!(self.blocks[..index].last(), None | Some(Block::Heading(_))) {
                out.push('\n');
            }
            match block {
                Block::Heading(text) => out += &(palette.paint(text, Tone::Strong) + "\n"),
                Block::Paragraph(text) => out += &prose(text, 2),
                Block::Table(rows) => aligned(&mut out, rows, Tone::Faint, palette),
                Block::Links(topics) => {
                    // Wide enough for every name, so that the lists of one page line up.
                    let rows = topics.iter().map(|(topic, purpose)| vec![format!("{topic:18}"), purpose.clone()]);
                    aligned(&mut out, &rows.collect::<Vec<_>>(), Tone::Plain, palette);
                }
                Block::Point(point, explanation) => {
                    out += &(prose(&point.replace('`', ""), 2) + &palette.paint(&prose(explanation, 6), Tone::Faint))
                }
                Block::Code(_, lines) => out += &indented(lines, 4),
                Block::Picture(..) => {}
            }
        }
        out
    }

    pub(super) fn markdown(&self) -> String {
        let mut out = format!("<!-- Written by `brk doc --output`; edit its source instead. -->\n\n# {}\n", self.title);
        let row = |cells: &[String]| {
            format!(
                "| {} |\n",
                cells.iter().map(|cell| escaped(cell).replace('|', "\\|")).collect::<Vec<_>>().join(" | ")
            )
        };
        for (index, block) in self.blocks.iter().enumerate() {
            if self.stands_apart(index) {
                out.push('\n');
            }
            out += &match block {
                Block::Heading(text) => format!("## {text}\n"),
                Block::Paragraph(text) => wrapped(&escaped(text), MARKDOWN_WIDTH).join("\n") + "\n",
                Block::Table(rows) => {
                    let body: String = rows[1..].iter().map(|cells| row(cells)).collect();
                    format!("{}{}|\n{body}", row(&rows[0]), "|---".repeat(rows[0].len()))
                }
                Block::Links(topics) => {
                    let link =
                        |(topic, purpose): &(_, String)| format!("- [{topic}]({topic}.md): {}\n", escaped(purpose));
                    topics.iter().map(link).collect()
                }
                Block::Point(point, explanation) => format!("- {}\\\n  {}\n", escaped(point), escaped(explanation)),
                Block::Code(language, lines) => format!("```{language}\n{lines}\n```\n"),
                Block::Picture(caption, path) => format!("![{}]({path})\n", escaped(caption)),
            };
        }
        out
    }

    fn stands_apart(&self, index: usize) -> bool {
        !matches!(self.blocks[..=index], [.., Block::Point(..), Block::Point(..)])
    }
}

/// The first row takes `first`'s tone.
fn aligned(out: &mut String, rows: &[Vec<String>], first: Tone, palette: Palette) {
    let last = rows.first().map_or(0, |row| row.len() - 1);
    let bare = |cell: &String| cell.replace('`', "");
    let widest = |column: usize| rows.iter().map(|row| bare(&row[column]).width()).max().unwrap_or(0);
    let room = TERMINAL_WIDTH.saturating_sub((0..last).map(|column| widest(column) + 2).sum::<usize>() + 2);
    let mut lines = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let tone = if index == 0 { first } else { Tone::Plain };
        let is_code = row[last].starts_with('`') && row[last].ends_with('`');
        let end = if is_code { bare(&row[last]) } else { row[last].clone() };
        for (line, end) in wrapped(&end, room.max(NARROWEST)).into_iter().enumerate() {
            let start = row[..last].iter().map(|cell| if line == 0 { bare(cell) } else { String::new() });
            lines.push(start.chain([end]).map(|cell| Cell::new(cell).tone(tone)).collect());
        }
    }
    columns(out, &lines, 2, palette);
}

/// At least one line. A line never starts with a mark that Markdown would take for a list or a quotation.
fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.width() + word.width() < width || word.starts_with(['-', '+', '*', '>', '#']) => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.resize(lines.len().max(1), String::new());
    lines
}

fn indented(text: &str, indent: usize) -> String {
    text.lines().map(|line| format!("{:indent$}{line}", "").trim_end().to_owned() + "\n").collect()
}

/// Escapes what Markdown would read as markup outside backticks.
fn escaped(text: &str) -> String {
    let plain = |piece: &str| piece.replace('*', "\\*").replace('<', "\\<").replace('[', "\\[");
    let pieces = text.split('`').enumerate().map(|(at, piece)| if at % 2 == 0 { plain(piece) } else { piece.into() });
    pieces.collect::<Vec<String>>().join("`")
}

/// The paragraphs of a `##` description.
pub(super) fn paragraphs(doc: &str) -> impl Iterator<Item = String> {
    doc.split("\n\n").map(|paragraph| paragraph.replace('\n', " ")).filter(|paragraph| !paragraph.is_empty())
}

/// The text with a capital and a full stop.
pub(super) fn sentence(text: &str) -> String {
    let text = paragraphs(text).collect::<Vec<_>>().join(" ");
    let (first, rest) = text.split_at(text.ceil_char_boundary(1));
    format!("{}{}.", first.to_uppercase(), rest.trim_end_matches('.'))
}

/// `a`, `b`, `c`, however many there are.
pub(super) fn codes<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    names.into_iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}
