#let report = json(bytes(sys.inputs.document))
#let (ink, faint, line-grey) = (rgb("1c2733"), rgb("566270"), rgb("dfe3e8"))
#let tones = (good: rgb("1b6b3a"), bad: rgb("b3261e"), doubt: rgb("8a5200"))

// A word longer than its place may break anywhere.
#let fitted(words, longest) = if words.len() < longest { words } else {
  show regex("\S{" + str(longest) + ",}"): word => word.text.clusters().map(box).join()
  words
}

#set document(title: report.title)
#set text(font: "DejaVu Sans", size: 8.5pt, fill: ink)
#set page(paper: "a4", margin: (x: 18mm, top: 16mm, bottom: 20mm), footer: context {
  set text(size: 7pt, fill: faint)
  grid(columns: (1fr, auto), gutter: 1em, report.footer, counter(page).display("1 / 1", both: true))
})
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 10pt, fill: rgb("1f5f99"))
#show heading: set block(above: 1.5em, below: 0.8em)

#text(size: 17pt, weight: "bold", fitted(report.title, 36))
#v(-0.9em)
#text(fill: faint, fitted(report.subtitle, 66))

#for part in report.blocks {
  if part.type == "heading" {
    if part.new_page { pagebreak(weak: true) }
    heading(level: if part.new_page { 1 } else { 2 }, fitted(part.text, 44))
  } else if part.type == "paragraph" {
    block(fitted(part.text, 66))
  } else if part.type == "verdict" {
    let tone = tones.at(part.tone)
    block(width: 100%, inset: 9pt, fill: tone.lighten(91%), stroke: (left: 3pt + tone), breakable: false, {
      text(size: 11pt, weight: "bold", fill: tone, fitted(part.headline, 44))
      linebreak()
      fitted(part.text, 66)
    })
  } else if part.type == "bullets" {
    list(..part.lines.map(words => fitted(words, 66)))
  } else if part.type == "facts" {
    set text(size: 8pt)
    grid(columns: (36mm, 1fr), row-gutter: 0.6em, column-gutter: 1em,
      ..part.pairs.map(((name, value)) => (text(fill: faint, name), fitted(value, 66))).flatten())
  } else if part.type == "figure" {
    block(breakable: false, {
      image(bytes(part.svg), format: "svg", width: 100%, alt: part.caption)
      v(-0.5em)
      text(size: 7.5pt, fill: faint, part.caption)
    })
  } else {
    set text(size: 7.5pt)
    let cell(runs, column) = runs.enumerate().map(((place, run)) => {
      if calc.odd(place) { sub(typographic: false, size: 0.75em, run) } else if column.wide { fitted(run, 20) } else { run }
    }).join()
    table(
      columns: part.columns.map(column => if column.wide { 1fr } else { auto }),
      align: part.columns.map(column => if column.right { right } else { left }),
      stroke: (_, _) => (bottom: 0.5pt + line-grey),
      fill: (_, row) => if row == 0 { rgb("f1f4f7") },
      inset: (x: 4pt, y: 3.3pt),
      table.header(..part.columns.map(column => strong(column.text))),
      ..part.rows.map(row => row.zip(part.columns).map(pair => cell(..pair))).flatten(),
    )
  }
}
