#let report = json(bytes(sys.inputs.document))
#let (ink, faint, line-grey) = (rgb("1c2733"), rgb("566270"), rgb("dfe3e8"))
#let tones = (good: rgb("1b6b3a"), bad: rgb("b3261e"), doubt: rgb("8a5200"))

// A word longer than its place may break anywhere.
#let fitted(words, longest) = if words.split().all(word => word.len() < longest) { words } else {
  show regex("\S{" + str(longest) + ",}"): word => word.text.clusters().map(box).join()
  words
}

#let runs(parts, each: run => run) = parts.enumerate().map(((place, run)) => {
  if calc.odd(place) { sub(typographic: false, size: 0.75em, run) } else { each(run) }
}).join()

// The nodes are those of typesetting.py.
#let operators = (
  "=": $=$.body, "+": $+$.body, "−": $-$.body, "×": $times$.body, "·": $dot$.body, ",": [#$,$.body#h(0.35em)], "/": $slash$.body,
)
#let formula(node) = if node == " " { math.thin } else if type(node) == str { text(node) } else {
  let (kind, ..parts) = node
  if kind == "operator" { operators.at(parts.first()) }
  else if kind == "row" { parts.map(formula).join() }
  else if kind == "italic" { math.italic(symbol(parts.first())) }
  else if kind == "index" { math.attach(formula(parts.first()), b: text(parts.last())) }
  else if kind == "fraction" { math.frac(..parts.map(formula)) }
  else if kind == "brackets" { $(#formula(parts.first()))$.body }
  else if kind == "power" { math.attach(formula(parts.first()), t: formula(parts.last())) }
  else if kind == "sqrt" { math.sqrt(formula(parts.first())) }
  else if kind == "cbrt" { math.root([3], formula(parts.first())) }
  else if kind == "bars" { math.abs(formula(parts.first())) }
  else { math.class("unary", operators.at(parts.first())) }
}
#let piece(node) = if node == ("break",) { linebreak() } else if type(node) == array and node.first() == "words" {
  text(fill: faint, fitted(node.last(), 40))
} else {
  box(math.equation(math.display(formula(node))))
}

#show math.equation: set text(size: 9.2pt, weight: 450, top-edge: "bounds", bottom-edge: "bounds")
#set document(title: report.title)
#set text(font: "DejaVu Sans", size: 8.5pt, fill: ink)
#set page(paper: "a4", margin: (x: 18mm, top: 16mm, bottom: 20mm), footer: context {
  set text(size: 7pt, fill: faint)
  // A part's pages are numbered when the parts are joined.
  let number = if report.is_whole { counter(page).display("1 / 1", both: true) } else { box(width: 20mm) }
  grid(columns: (1fr, auto), gutter: 1em, report.footer, number)
})
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 10pt, fill: rgb("1f5f99"))
#show heading.where(level: 3): set text(size: 8.5pt)
#show heading: set block(above: 1.4em, below: 0.7em)

#if report.is_first [
  #text(size: 17pt, weight: "bold", fitted(report.title, 36))
  #v(-0.9em)
  #text(fill: faint, fitted(report.subtitle, 66))
]

#for part in report.blocks {
  if part.type == "heading" {
    if part.new_page { pagebreak(weak: true) }
    heading(level: if part.new_page { 1 } else { 2 }, fitted(part.text, 44))
  } else if part.type == "subheading" {
    heading(level: 3, part.text)
    if part.note.first() != "" { block(sticky: true, below: 0.6em, text(size: 7pt, fill: faint, runs(part.note))) }
  } else if part.type == "sign_off" {
    let entry(label, value) = block({
      text(size: 6.5pt, fill: faint, label)
      linebreak()
      if value == "" { hide[X] } else { fitted(value, 32) }
    })
    block(breakable: false, table(columns: (3fr, 2fr, 3fr), stroke: 0.5pt + rgb("8a94a0"), inset: 4pt,
      table.cell(colspan: 3, entry("Job", part.job)),
      ..part.people.map(((role, name, date)) => (entry(role, name), entry("Date", date), entry("Signature", ""))).flatten()))
  } else if part.type == "steps" {
    set text(size: 7.5pt)
    set table.cell(breakable: false)
    table(
      columns: (1fr, 30mm, 35mm), align: left + horizon, inset: (x: 3pt, y: 3pt),
      stroke: (_, _) => (bottom: 0.5pt + line-grey),
      ..part.rows.map(row => (
        par(hanging-indent: 1.5em, leading: 0.7em, row.working.map(piece).join([ ])),
        strong(row.results.map(result => "= " + result).join(linebreak())),
        par(leading: 0.4em, text(size: 6.5pt, fill: faint, fitted(row.clause, 28))),
      )).flatten(),
    )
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
    set text(size: 8pt)
    list(..part.lines.map(words => fitted(words, 66)))
  } else if part.type == "facts" {
    set text(size: 8pt)
    block(breakable: part.pairs.len() > 3, grid(columns: (36mm, 1fr), row-gutter: 0.6em, column-gutter: 1em,
      ..part.pairs.map(((name, value)) => (text(fill: faint, name), fitted(value, 66))).flatten()))
  } else if part.type == "figure" {
    block(breakable: false, {
      image(bytes(part.svg), format: "svg", width: 100%, alt: part.caption)
      v(-0.5em)
      text(size: 7.5pt, fill: faint, part.caption)
    })
  } else {
    set text(size: 7.5pt)
    let cell(parts, column, tone) = if column.toned and tone != none {
      table.cell(fill: tones.at(tone).lighten(91%), text(weight: "bold", fill: tones.at(tone), runs(parts)))
    } else if column.wide { runs(parts, each: run => fitted(run, 20)) } else { runs(parts) }
    // A short table, or one of checks, is read whole, and a reason stays with its row.
    block(breakable: part.rows.len() > if part.tones == () { 5 } else { 14 }, table(
      columns: part.columns.map(column => if column.wide { 1fr } else { auto }),
      align: part.columns.map(column => if column.right { right } else { left }),
      stroke: (_, _) => (bottom: 0.5pt + line-grey),
      fill: (_, row) => if row == 0 { rgb("f1f4f7") },
      inset: (x: 4pt, y: 3.3pt),
      table.header(..part.columns.map(column => strong(column.text))),
      ..part.rows.enumerate().map(((place, row)) => {
        row.zip(part.columns).map(pair => cell(..pair, part.tones.at(place, default: none)))
        let note = part.notes.at(place, default: "")
        if note != "" {
          // It spans the wide columns too, or its length would widen the others at their cost.
          (table.hline(stroke: none), table.cell(colspan: row.len(), align: left, inset: (top: 0pt, left: 14pt), text(fill: faint, fitted(note, 66))))
        }
      }).flatten(),
    ))
  }
}
