// For a program that should learn of a bad path before its work, and never leave half a file.
#pragma once

#include <edgetune/network.hpp>

#include <string_view>

namespace edgetune {

enum class Content { text, edge_list, network_weights, problem_weights, mixing_matrix, report };

/// Refuses a path that cannot be written, or whose extension does not suit the content.
EDGETUNE_API void check_output(const std::filesystem::path& path, Content content = Content::text);

/// Replaces the file whole, or says in its error where the text is. A name that ends in .gz is
/// packed.
EDGETUNE_API void write_text(const std::filesystem::path& path, std::string_view text);

}  // namespace edgetune
