// Users' names stay text wherever they go.
#pragma once

#include <string>
#include <string_view>

namespace edgetune::detail {

/// For HTML, SVG and GraphML, in text or in an attribute. XML has no way to hold most control
/// characters, so those are spelled \xNN.
std::string escape_markup(std::string_view text);

/// For LaTeX. A character that pdfLaTeX lacks becomes its code there, and stays itself in XeLaTeX
/// and LuaLaTeX.
std::string escape_tex(std::string_view text);

/// Spells out the control characters, by which a name could steer a terminal.
std::string escape_terminal(std::string_view text);

/// One CSV cell. A name that a spreadsheet would run as a formula gets an apostrophe before it.
std::string escape_cell(std::string_view text);
/// Takes that apostrophe off again.
std::string_view unguard_cell(std::string_view cell);

std::string quote_json(std::string_view text);

}  // namespace edgetune::detail
