// What every PDF begins with.
#set page(paper: "a4", margin: (x: 17.4mm, y: 20mm), numbering: "1")
#set text(size: 10pt)
#set table(stroke: (_, y) => (bottom: 0.3pt + luma(if y == 0 { 0 } else { 200 })), inset: 3.5pt)
#show table: set text(size: 8pt)
#show table.cell.where(y: 0): strong
#let minor(body) = text(size: 0.88em, fill: luma(90), body)
#let notice(body) = block(fill: rgb("fdf0d5"), inset: 6pt, width: 100%, body)
#let colours = ("reproduced": rgb("00694d"), "not reproduced": rgb("a84300"), "inconclusive": rgb("7a5b00"))
#let section(body) = heading(level: 2, outlined: false, body)
#let verdict(claim) = text(
  fill: colours.at(claim.verdict, default: luma(90)),
  style: if claim.origin == "ours" { "italic" } else { "normal" }, claim.wording,
)

// The same figure of several runs, in rows of two or three.
#let side-by-side(row, tallest: 105mm) = {
  let across = if row.pictures.len() in (1, 2, 4) { 2 } else { 3 }
  let one(picture) = layout(room => {
    set text(size: 8pt)
    strong(picture.heading)
    linebreak()
    if picture.path == none { minor[This run has no such figure.] } else {
      let wide = image(picture.path, width: room.width)
      if measure(wide).height > tallest { image(picture.path, height: tallest) } else { wide }
      minor(picture.caption)
    }
  })
  block(sticky: true, above: 1.6em, text(size: 9pt)[*Figure #row.label.* #row.caption])
  for pictures in row.pictures.chunks(across) {
    block(breakable: false, grid(columns: (1fr,) * across, gutter: 4mm, ..pictures.map(one)))
  }
}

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
  else if tag == "mroot" { math.root(parts.at(1), parts.at(0)) }
  else if tag == "mtable" { math.mat(delim: none, ..node.children.map(row => row.children.map(formula))) }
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
  else if tag == "mspace" { h(0.25em) }
  else if tag == "mrow" and node.children.any(c => type(c) != str and (c.fence or c.tag == "mtable")) { math.lr(all) }
  else { [#all] }
}
