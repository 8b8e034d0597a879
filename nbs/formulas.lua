-- Formulas as MathML that reads well: kets are set close, and a long display breaks between its parts.

local THIN_SPACE = '<mspace width="0.15em"></mspace>'

local function as_mathml(formula)
  local html = pandoc.write(pandoc.Pandoc({ pandoc.Plain({ formula }) }), "html", { html_math_method = "mathml" })
  -- A browser would space the bar of a ket as it spaces a relation.
  for _, fence in ipairs({ "|", "∥", "‖", "⟨", "⟩" }) do
    html = html:gsub("<mo[^>]*>" .. fence .. "</mo>", '<mo stretchy="false" lspace="0" rspace="0">' .. fence .. "</mo>")
  end
  -- It would leave no space round the name of a function, such as cos.
  html = html:gsub('(<mi mathvariant="normal">%a+</mi>)<mo>&#8289;</mo>', THIN_SPACE .. "%1" .. THIN_SPACE)
  return html
end

function Math(formula)
  if formula.mathtype == "InlineMath" then
    return pandoc.RawInline("html", as_mathml(formula))
  end
  local text = formula.text
  local parts = {}
  if not text:find("\\begin") then
    text = text:gsub("\\qquad", "\0")
  end
  for part in text:gmatch("[^\0]+") do
    table.insert(parts, as_mathml(pandoc.Math("DisplayMath", part)))
  end
  return pandoc.RawInline("html", '<span class="formula">' .. table.concat(parts) .. "</span>")
end
