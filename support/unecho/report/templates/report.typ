#let chapters = json(bytes(sys.inputs.chapters))
#set document(title: "unecho report", keywords: ("unecho-report",), date: none)
#set page(paper: "a4", margin: (x: 17.4mm, y: 20mm), numbering: "1")
#set text(size: 10pt)
#set table(stroke: (_, y) => (bottom: 0.3pt + luma(if y == 0 { 0 } else { 200 })), inset: 3.5pt)
#show table: set text(size: 8pt)
#show table.cell.where(y: 0): strong
#let minor(body) = text(size: 0.88em, fill: luma(90), body)
#let notice(body) = block(fill: rgb("fdf0d5"), inset: 6pt, width: 100%, body)

// MathML, as typst's own elements.
#let formula(node) = {
  if type(node) == str { return [#node] }
  let parts = node.children.map(formula)
  let all = parts.join()
  let tag = node.tag
  if tag in ("mi", "mo") and node.children.len() == 1 and type(node.children.first()) == str {
    let word = node.children.first()
    if word.clusters().len() == 1 { [#symbol(word)] } else { math.op(word) }
  } else if tag == "mfrac" { math.frac(..parts) }
  else if tag == "msqrt" { math.sqrt(all) }
  else if tag in ("msub", "munder") { math.attach(parts.at(0), b: parts.at(1)) }
  else if tag == "msup" { math.attach(parts.at(0), t: parts.at(1)) }
  else if tag in ("msubsup", "munderover") { math.attach(parts.at(0), b: parts.at(1), t: parts.at(2)) }
  else if tag == "mover" {
    let mark = node.children.at(1).children.first()
    if type(mark) == str and mark.codepoints().len() == 1 {
      math.accent(parts.at(0), if mark in ("¯", "―", "‾") { "\u{0304}" } else { mark })
    } else { math.attach(math.limits(parts.at(0)), t: parts.at(1)) }
  }
  else if tag == "mspace" { h(0.5em) }
  else { [#all] }
}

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
  let body = [#node.children.filter(child => child != "\n").map(prose).join()]
  if tag in ("h1", "h2", "h3", "h4") { heading(level: 2, outlined: false, body) }
  else if tag == "em" { emph(body) }
  else if tag == "strong" { strong(body) }
  else if tag in ("p", "pre") { block(body) }
  else { body }
}

#let caption(kind, item) = text(size: 9pt)[*#kind #item.id.* #item.caption]
#let colours = ("reproduced": rgb("00694d"), "not reproduced": rgb("a84300"))
#let claims(rows) = table(
  columns: (3fr, auto, auto, 1.2fr, 1.2fr, 0.9fr),
  table.header[Claim][Published][Ours][Baseline][Rule][Verdict],
  ..rows.map(claim => (
    [#claim.statement #if claim.note not in ("", none) [\ #minor(claim.note)]],
    claim.published, claim.measured, [#claim.baseline \ #minor(claim.baseline_is)], claim.rule,
    text(fill: colours.at(claim.verdict, default: luma(90)), claim.verdict),
  )).flatten(),
)

#text(size: 20pt, weight: "bold")[unecho report]

Each claim is measured beside a baseline, which is what one gets without the method.

#table(
  columns: (1fr, auto, auto, auto, auto),
  table.header[Experiment][Notebook][Scale][Claims reproduced][Page],
  ..chapters.enumerate().map(((index, chapter)) => {
    let judged = chapter.verdicts.filter(verdict => verdict != "not judged")
    let place = label("chapter-" + str(index))
    (
      link(place, chapter.title), minor(chapter.experiment), chapter.scale,
      if chapter.failure != none [failed] else if judged == () [none judged]
      else [#judged.filter(verdict => verdict == "reproduced").len() of #judged.len()],
      context counter(page).at(place).first(),
    )
  }).flatten(),
)

#for (index, chapter) in chapters.enumerate() {
  pagebreak()
  [#heading(chapter.title)#label("chapter-" + str(index))]
  block(minor[#chapter.experiment, #chapter.scale scale])
  if chapter.failure != none { notice[*Failed:* #chapter.failure] }
  for data in chapter.data.filter(data => data.kind == "stand-in") {
    notice[*Synthetic stand-in.* #data.name could not be had, so these results are not from field data.]
  }
  for (kind, item) in chapter.blocks {
    if kind == "prose" { prose(item) }
    else if kind == "claims" { claims(item) }
    else if kind == "figure" {
      block(breakable: false, width: 100%)[
        #if item.path == none { notice[The figure's file is missing.] } else { align(center, image(item.path)) }
        #caption("Figure", item)
      ]
    } else {
      block(sticky: true, caption("Table", item))
      table(columns: calc.max(item.columns.len(), 1), table.header(..item.columns), ..item.rows.flatten())
    }
  }
  if chapter.parameters != () {
    heading(level: 2, outlined: false)[Parameters]
    table(columns: (auto, auto, 1fr), table.header[Name][Value][Meaning], ..chapter.parameters.flatten())
  }
  for data in chapter.data {
    block(minor[Data (#data.kind): #data.name#if data.at("sha256", default: none) != none [, SHA-256 #data.sha256]])
  }
  block(minor(chapter.environment))
}
