// Results as the program shows them.
#pragma once

#include <edgetune/design.hpp>
#include <edgetune/mix.hpp>
#include <edgetune/verify.hpp>

namespace edgetune {

struct Report {
  std::string title{};
  std::string text{};  ///< For a terminal.
  std::string json{};  ///< One object, with the keys of docs/commands.md.
  std::string html{};  ///< Tables and plots, for a notebook or a page. It has no script.
  std::vector<std::string> notes{};  ///< Why a figure is missing, or may mislead.
  // For your own text. Each is empty where the report has no such part.
  std::string svg{};    ///< The plots alone.
  std::string csv{};    ///< The main table.
  std::string tex{};    ///< The same as a LaTeX tabular, which needs no package.
  std::string trace{};  ///< A race's curves, as CSV.
};

/// What was read.
EDGETUNE_API Report report(const Network& network);
EDGETUNE_API Report report(const ConsensusProblem& problem);

// Each of these takes the input and the options that gave the result.
EDGETUNE_API Report report(const Network& network, const Design& design,
                           const DesignOptions& options);
EDGETUNE_API Report report(const ConsensusProblem& problem, const ProblemDesign& design,
                           const DesignOptions& options);
EDGETUNE_API Report report(const Network& network, const Weighting& weighting,
                           const RateSummary& rates, const RateOptions& options);
EDGETUNE_API Report report(const Network& network, const Race& race, const VerifyOptions& options);
EDGETUNE_API Report report(const ConsensusProblem& problem, const Race& race,
                           const VerifyOptions& options);
/// `variables` names the solution's values, or is empty.
EDGETUNE_API Report report(const Solution& solution,
                           const std::vector<std::string>& variables = {});
EDGETUNE_API Report report(const ConsensusProblem& problem, const Solution& solution);
EDGETUNE_API Report report(const Network& network, const Mixing& mixing);
EDGETUNE_API Report report(const std::vector<Experiment>& experiments);

/// CSV with a row for each incidence: group, node, weight, and the derivatives by that weight of
/// the paper's rate and of `ratio`.
EDGETUNE_API std::string gradient_table(const Network& network, const Weighting& weighting,
                                        const RateOptions& options);

/// HTML that draws the network with these weights, and marks a result's `critical_links`. Its
/// layout takes seconds on a large network.
EDGETUNE_API std::string drawing(const Network& network, const Weighting& weighting);
EDGETUNE_API std::string drawing(const Network& network, const Weighting& weighting,
                                 const std::vector<Edge>& critical_links);

/// The same for a problem over a network. Without one there is nothing to draw.
EDGETUNE_API std::string drawing(const ConsensusProblem& problem, const Weighting& weighting);

/// A whole page, with no outside resource. `more` is HTML to follow the report's own.
EDGETUNE_API std::string page(const Report& report, const std::string& more = "");

/// Writes the part that the name asks for: .svg, .csv or .tex, and else the page, for which it
/// calls `more`. Refuses a name that promises another format, such as .pdf.
EDGETUNE_API void write_report(const std::filesystem::path& path, const Report& report,
                               const std::function<std::string()>& more = {});

/// Spells out the control characters, by which a name from a file could steer a terminal.
EDGETUNE_API std::string printable(std::string_view text);

}  // namespace edgetune
