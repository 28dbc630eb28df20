#let (groups, alone, legend) = json(bytes(sys.inputs.report))
#set document(title: "A comparison of runs", keywords: ("unecho-report",), date: none)
#set page(flipped: true, margin: 14mm)

#let verdict-cell(claim) = if claim == none { minor[This run does not make it.] } else [
  #claim.measured against #claim.baseline \ #verdict(claim) \ #minor(claim.note)
]

#text(size: 20pt, weight: "bold")[A comparison of runs]

#minor(legend)

#for (index, group) in groups.enumerate() {
  if index > 0 { pagebreak() }
  heading(group.title)
  block(minor(group.experiment))
  for words in group.notices { notice(words) }
  let runs = group.headings.len()
  section[What differs]
  if group.differences == () [The parameters, the data, the style and the versions are the same.] else {
    table(
      columns: (auto, ..(1fr,) * runs, 1fr),
      table.header([], ..group.headings, [Meaning]),
      ..group.differences.map(row => (row.name, ..row.values, minor(row.meaning))).flatten(),
    )
  }
  if group.claims != () {
    section[Claims]
    set table.cell(breakable: false)
    table(
      columns: (2fr, ..(1fr,) * runs),
      table.header([Claim], ..group.headings),
      ..group.claims.map(row => (
        [#row.statement #minor("(" + row.whose + ")") \ #minor[Rule: #row.rule. Baseline: #row.baseline_is.]],
        ..row.cells.map(verdict-cell),
      )).flatten(),
    )
  }
  for row in group.figures { side-by-side(row, tallest: 140mm) }
}

#if alone != () {
  heading[Not compared]
  list(..alone)
}
