#include <edgetune/split.hpp>

#include "problem/problem_weights.hpp"
#include "report/document.hpp"
#include "split/splitter.hpp"
#include "store/output_file.hpp"
#include "store/weight_files.hpp"

namespace edgetune {

using namespace detail;

namespace {

/// A name is a user's text, so it must not lead out of the folder, nor hide its file.
std::string file_name_for(const std::string& name, int node) {
  constexpr std::size_t longest = 200;
  std::string safe;
  for (const unsigned char letter : name) {
    const bool begins_character = (letter & 0xc0) != 0x80;
    if (safe.size() > longest && begins_character) return fmt::format("{}%-{}.agent", safe, node);
    const bool is_special = letter < ' ' || letter == 0x7f ||
                            std::strchr(R"(/\%:*?"<>|)", letter) != nullptr ||
                            (safe.empty() && (letter == '.' || letter == '-'));
    safe += is_special ? fmt::format("%{:02X}", letter) : std::string(1, letter);
  }
  return (safe.empty() ? "%" : safe) + ".agent";
}

Splitter splitter_of(const LoneDesign& design, const AgentOptions& options) {
  require_positive("dimension", options.dimension);
  try {
    return {design.nodes, design.weighting, options};
  } catch (const InputError& error) {
    refuse("{}: {}", design.nodes.origin, error.what());
  }
}

int agent_files_in(const std::filesystem::path& folder) {
  int files = 0;
  std::error_code unreadable;
  for (const auto& entry : std::filesystem::directory_iterator(folder, unreadable))
    files += entry.path().extension() == ".agent" ? 1 : 0;
  return files;
}

}  // namespace

Agent make_agent(const Network& network, const Weighting& weighting, std::string_view node,
                 const AgentOptions& options) {
  return Splitter(NetworkData::of(network), weighting, options).agent_of(node);
}

Agent make_agent(const ConsensusProblem& problem, const Weighting& weighting, std::string_view node,
                 const AgentOptions& options) {
  const ProblemData& data = ProblemData::of(problem);
  return Splitter(data.nodes, with_named_variables(data, weighting), options).agent_of(node);
}

Agent make_agent(const std::filesystem::path& design, std::string_view node,
                 const AgentOptions& options) {
  return splitter_of(parse_lone_design(load_source(design)), options).agent_of(node);
}

Report split(const std::filesystem::path& design, const std::filesystem::path& folder,
             const AgentOptions& options) {
  if (folder == "-") refuse("the agents need a folder, and cannot go to standard output");
  const LoneDesign read = parse_lone_design(load_source(design));
  const Splitter splitter = splitter_of(read, options);
  const int nodes = read.nodes.node_count;
  for (int node = 0; node < nodes; ++node) splitter.agent_of(node);  // Any refusal comes first.
  if (std::error_code error; !create_directories(folder, error) && error)
    refuse("cannot make the folder {}: {}", folder.string(), error.message());

  Json files = Json::array();
  std::size_t largest = 0;
  for (int node = 0; node < nodes; ++node) {
    const std::vector<std::byte> saved = splitter.agent_of(node).save();
    const std::filesystem::path path = folder / file_name_for(read.nodes.names[node], node);
    write_file(path, {reinterpret_cast<const char*>(saved.data()), saved.size()});
    files.push_back({{"node", read.nodes.names[node]}, {"file", path.string()}});
    largest = std::max(largest, saved.size());
  }

  Document document("Agents for " + file_title(read.nodes.origin));
  document.line(fmt::format("{}: {} agents, of at most {} bytes", folder.string(), nodes, largest));
  document.line(options.abs_tol > 0
                    ? fmt::format("They are done at a residual of {}, for a diameter of {}.",
                                  options.abs_tol, splitter.diameter())
                    : "They have no tolerance, so your own loop must stop them.");
  if (const int others = agent_files_in(folder) - nodes; others > 0)
    document.note(fmt::format("the folder also has {} older files of agents", others));
  return document.finish({{"nodes", nodes}, {"diameter", splitter.diameter()}, {"agents", files}});
}

}  // namespace edgetune
