#let (legend, totals, sections, chapters, sweeps, references) = json(bytes(sys.inputs.report))
#set document(title: "unecho report", keywords: ("unecho-report",), date: none)
#set page(header: context {
  let started = query(heading.where(level: 1)).filter(h => h.location().page() <= here().page())
  if started != () and started.last().location().page() < here().page() {
    align(right, text(size: 8pt, fill: luma(90), started.last().body))
  }
})

#let tags(node) = node.children.filter(child => type(child) != str)
#let prose(node) = {
  if type(node) == str { return node.replace("\n", " ") }
  let tag = node.tag
  if tag == "math" { return math.equation(formula(node), block: node.display) }
  if tag == "code" { return raw(node.children.join(default: "")) }
  if tag == "ul" { return list(..tags(node).map(prose)) }
  if tag == "ol" { return enum(..tags(node).map(prose)) }
  if tag == "table" {
    let rows = tags(node).map(tags).flatten()
    return table(columns: tags(rows.first()).len(), ..rows.map(tags).flatten().map(prose))
  }
  let body = [#node.children.filter(child => child != "\n" or tag in ("p", "em", "strong")).map(prose).join()]
  if tag in ("h1", "h2", "h3", "h4") { heading(level: 2, outlined: false, body) }
  else if tag == "em" { emph(body) }
  else if tag == "strong" { strong(body) }
  else if tag in ("p", "pre") { block(body) }
  else { body }
}

#let caption(kind, item) = text(size: 9pt)[*#kind #item.label.* #item.caption]
#let reason(claim) = (
  claim.note + if claim.evidence != none { " Evidence: " + claim.evidence.name + "." }
).trim()
#let claim-cells(rows) = rows.map(claim => (
  [#claim.statement #minor("(" + claim.whose + ")") #if reason(claim) != "" [\ #minor(reason(claim))]],
  claim.published, [#claim.measured \ #minor(claim.basis)],
  [#claim.baseline \ #minor(claim.baseline_is)], claim.rule,
  verdict(claim),
)).flatten()
#let claims(cells) = {
  set table.cell(breakable: false)
  table(
    columns: (3fr, auto, 1.3fr, 1.2fr, 1fr, 0.95fr),
    table.header[Claim][Published][Measured][Baseline][Rule][Verdict], ..cells,
  )
}
// A figure keeps its size, unless a little less lets two share a page, or it would not fit on one.
#let fitted(path) = context {
  let height = measure(image(path), width: 175.2mm).height
  if height > 230mm { image(path, height: 230mm) }
  else if height > 115mm and height < 135mm { image(path, height: 115mm) } else { image(path) }
}
#let picture(item) = block(breakable: false, width: 100%)[
  #if item.path == none { notice[The figure's file is missing.] } else { align(center, fitted(item.path)) }
  #caption("Figure", item)
]
#let numbers(item) = block(breakable: item.rows.len() > 20, {
  block(sticky: true, caption("Table", item))
  table(columns: calc.max(item.columns.len(), 1), table.header(..item.columns), ..item.rows.flatten())
})
#let score(chapter) = if chapter.failure != none [failed] else {
  (chapter.score, if chapter.own_score != "" { "ours: " + chapter.own_score })
    .filter(part => part not in ("", none)).join("; ")
}
#let place-of(index) = label("chapter-" + str(index))

#text(size: 20pt, weight: "bold")[unecho report]

#for total in totals { par(strong(total)) }

#legend A figure has its number in the source, and our extra ones are E1, E2 and so on in each
experiment.

#heading(level: 2, outlined: false)[Contents]
#context table(
  columns: (1.2fr, auto, 1fr, auto), align: (left, left, left, right),
  table.header[][Notebook][Verdicts][Page],
  ..query(heading.where(level: 1)).enumerate().map(((index, part)) => {
    // The findings and the scoreboard come first, and then the experiments.
    let before = sections.len() + 1
    let chapter = if index >= before { chapters.at(index - before, default: none) }
    (
      link(part.location(), part.body),
      ..if chapter == none { ([], []) } else { (minor(chapter.experiment), score(chapter)) },
      [#part.location().page()],
    )
  }).flatten(),
)

#for part in sections {
  pagebreak()
  heading(part.heading)
  par(part.totals.join(" "))
  if part.picture != none and part.picture.path != none {
    block(breakable: false, width: 100%)[
      #align(center, fitted(part.picture.path))
      #text(size: 9pt)[#strong(part.picture.title) \ #part.picture.caption]
    ]
  }
  for (title, members) in part.groups {
    section(title)
    set text(size: 9pt)
    list(..members.map(claim => [
      #link(place-of(claim.chapter), minor("(" + claim.whose + ")")) #claim.statement
      #minor[#claim.result #if claim.verdict != "reproduced" { reason(claim) }]
    ]))
  }
}

#if chapters != () {
  pagebreak()
  heading[Scoreboard]
  claims(chapters.enumerate().map(((index, chapter)) => (
    table.header(level: 2, repeat: false, table.cell(colspan: 6, fill: luma(240))[
      #link(place-of(index), strong(chapter.title)) #h(1fr) #minor[#chapter.experiment:
      #score(chapter)]
    ]),
    claim-cells(chapter.claims),
  )).flatten())
}

#for (index, chapter) in chapters.enumerate() {
  pagebreak()
  [#heading(chapter.title)#place-of(index)]
  block(minor[#chapter.experiment, #chapter.scale scale])
  if chapter.failure != none { notice[
    *Failed:* #chapter.failure
    #if chapter.blocks != () [\ What follows is from the last run that finished.]
  ] }
  for data in chapter.data.filter(data => data.kind == "stand-in") {
    notice[*Synthetic stand-in.* #data.name could not be had, so these results are not from field data.]
  }
  for (kind, item) in chapter.blocks {
    if kind == "prose" { prose(item) }
    else if kind == "claims" { claims(claim-cells(item)) }
    else if kind == "verdicts" {
      for group in item { block(sticky: true, strong(group.heading)); list(..group.items) }
    }
    else if kind == "figure" { picture(item) }
    else { numbers(item) }
  }
  if chapter.parameters != () {
    block(breakable: chapter.parameters.len() > 20, {
      section[Parameters]
      table(columns: (auto, auto, 1fr), table.header[Name][Value][Meaning], ..chapter.parameters.flatten())
      section[Provenance]
      set text(size: 9pt)
      list(
        ..chapter.data.map(data => minor[Data (#data.kind): #data.name#if data.at("sha256", default: none) != none [, SHA-256 #data.sha256]]),
        ..if chapter.seeds != "" { (minor[Seeds: #chapter.seeds],) },
        minor(chapter.environment),
      )
    })
  }
}

#for sweep in sweeps {
  pagebreak()
  heading(sweep.title)
  picture(sweep)
  numbers(sweep)
  list(..sweep.statements.map(((name, statement)) => minor[*#name*: #statement]))
  for row in sweep.figures { side-by-side(row) }
}

#if references != () {
  pagebreak()
  heading[References]
  for (authors, title, remark) in references { par(hanging-indent: 1.5em)[#authors #emph(title) #remark] }
}
