//! What calamine does not tell of an OpenDocument spreadsheet: its merged cells, and its size before it is built.

use calamine::Dimensions;

use crate::limits;

/// A count among the attributes of the tag that `element` starts with.
fn count(element: &str, attribute: &str) -> u32 {
    let tag = element.split('>').next().unwrap_or_default();
    let value = tag.split_once(attribute).and_then(|(_, after)| after.split(['"', '\'']).nth(1));
    value.map_or(1, |value| value.parse().unwrap_or(u32::MAX)).max(1)
}

/// The elements of one name, each up to the start of the next.
fn elements<'a>(text: &'a str, start: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(start).skip(1).filter(|after| after.starts_with(|c: char| c.is_whitespace() || c == '>' || c == '/'))
}

/// By sheet. `None` if repeated rows and cells would take it past a workbook's limits.
pub(super) fn merged_cells(content: &str) -> Option<Vec<Vec<Dimensions>>> {
    // Covered cells take up columns like any other. With another name for them, a table's own tag is the only match.
    let content = content.replace("<table:covered-table-cell", "<cell").replace("<table:table-cell", "<cell");
    let content = content.replace("<table:table-row", "<row").replace("<table:table-", "<other-");
    let (mut sheets, mut cells, mut bytes) = (Vec::new(), 0u64, 0u64);
    for table in elements(&content, "<table:table") {
        let (mut merges, mut row, mut size) = (Vec::new(), 0u32, [0u32; 2]);
        for line in elements(table, "<row") {
            let (rows, mut column) = (count(line, "number-rows-repeated"), 0u32);
            for cell in elements(line, "<cell") {
                let columns = count(cell, "number-columns-repeated");
                let [down, across] =
                    ["number-rows-spanned", "number-columns-spanned"].map(|name| count(cell, name) - 1);
                if down > 0 || across > 0 {
                    merges.push(Dimensions {
                        start: (row, column),
                        end: (row.checked_add(down)?, column.checked_add(across)?),
                    });
                }
                column = column.checked_add(columns)?;
                if cell.contains("value") || cell.contains("<text:p") {
                    size = [row.checked_add(rows)?, size[1].max(column)];
                    let text = cell.split("</table:table-cell>").next().unwrap_or(cell).len() as u64;
                    bytes = bytes.checked_add(text.checked_mul(u64::from(rows) * u64::from(columns) - 1)?)?;
                }
            }
            row = row.checked_add(rows)?;
        }
        cells = cells.checked_add(u64::from(size[0]) * u64::from(size[1]))?;
        sheets.push(merges);
    }
    (cells <= limits::WORKBOOK_CELLS as u64 && bytes <= limits::WORKBOOK_BYTES as u64).then_some(sheets)
}
