#include "text/source.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <memory>
#include <system_error>

#include "support/limits.hpp"
#include "support/memory.hpp"
#include "text/encoding.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t chunk_size = 1 << 16;
constexpr int most_gzip_layers = 2;

void require_size(const std::string& name, std::uintmax_t bytes) {
  if (bytes > limits::file_bytes) {
    refuse("{} passes the size limit of {} GiB", name, limits::file_bytes >> 30);
  }
}

std::string read_all(std::FILE* file, const std::string& name, std::uintmax_t expected_size) {
  require_size(name, expected_size);
  const double memory = memory_limit();
  const std::string job = "reading " + name;
  require_memory(job, 1.5 * static_cast<double>(expected_size), memory);
  std::string bytes;
  bytes.reserve(expected_size);
  std::string chunk(chunk_size, 0);
  while (const std::size_t size = std::fread(chunk.data(), 1, chunk.size(), file)) {
    require_size(name, bytes.size() + size);
    if (bytes.size() + size > bytes.capacity()) {
      require_memory(job, 3.5 * static_cast<double>(bytes.size()), memory);
    }
    bytes.append(chunk, 0, size);
  }
  if (std::ferror(file) != 0)
    refuse("cannot read {}: {}", name, std::generic_category().message(errno));
  return bytes;
}

/// Passes on the content of every member of a gzip file, a piece at a time.
template <class Take>
void inflate_members(const std::string& name, std::string_view packed, const Take& take) {
  z_stream stream{};
  if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(packed.data());
  stream.avail_in = static_cast<uInt>(packed.size());
  std::string chunk(4 * chunk_size, 0);
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = static_cast<uInt>(chunk.size());
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END)
      refuse("{}: the gzip data is damaged or cut short", name);
    take(std::string_view(chunk).substr(0, chunk.size() - stream.avail_out));
    if (status != Z_STREAM_END) continue;
    const auto rest = packed.substr(packed.size() - stream.avail_in);
    if (rest.find_first_not_of('\0') == std::string_view::npos) return;
    inflateReset(&stream);
  }
}

/// It measures before it stores, so that a small file that unpacks to a huge one takes no memory.
std::string gunzip(const std::string& name, std::string_view packed) {
  const double memory = memory_limit();
  const std::string job = "unpacking " + name;
  std::size_t size = 0;
  inflate_members(name, packed, [&](std::string_view piece) {
    require_size(name + ", unpacked,", size += piece.size());
    require_memory(job, 1.5 * static_cast<double>(size), memory);
  });
  std::string bytes;
  bytes.reserve(size);
  inflate_members(name, packed, [&](std::string_view piece) { bytes += piece; });
  return bytes;
}

void refuse_known_binaries(const std::string& name, std::string_view bytes) {
  constexpr auto as_csv = "save the sheet as CSV"sv;
  constexpr auto from_matlab =
      "in MATLAB, savecase('case.m', mpc) writes a case, and writematrix(full(A), 'a.csv') a matrix"sv;
  const std::string extension = extension_of(name);
  const auto refuse_if = [&](bool matches, std::string_view what, std::string_view advice) {
    if (matches) refuse("{} is {}, which edgetune does not read: {}", name, what, advice);
  };
  const bool is_zip = bytes.starts_with("PK\x03\x04");
  refuse_if(extension == "xlsx" || (is_zip && bytes.find("xl/") != std::string_view::npos),
            "an Excel workbook (xlsx)", as_csv);
  refuse_if(bytes.starts_with("\xd0\xcf\x11\xe0"), "an Excel workbook (xls)", as_csv);
  refuse_if(is_zip && extension == "ods", "an OpenDocument spreadsheet", as_csv);
  refuse_if(is_zip, "a zip archive", "unpack it first");
  refuse_if(extension == "mat" || (bytes.starts_with("MATLAB ") && bytes.find("MAT-file") < 20),
            "a MATLAB .mat file", from_matlab);
  refuse_if(bytes.starts_with("BZh") && bytes.find("1AY&SY") == 4, "packed with bzip2",
            "unpack it first");
  refuse_if(bytes.starts_with("\3757zXZ"), "packed with xz", "unpack it first");
  refuse_if(bytes.starts_with("\x28\xb5\x2f\xfd"), "packed with zstd", "unpack it first");
  refuse_if(bytes.size() > 262 && bytes.substr(257, 5) == "ustar" && bytes[99] == 0,
            "a tar archive", "unpack it first");
}

/// In a CSV whose first line ends in a bare line feed, a carriage return in quotes is part of a
/// name.
void unify_line_ends(std::string& text, bool is_csv) {
  std::size_t to = text.find('\r');
  if (to == std::string::npos) return;
  const bool keeps_quoted = is_csv && text.find('\n') < to;
  bool is_quoted = std::ranges::count(std::string_view(text).substr(0, to), '"') % 2 == 1;
  for (std::size_t from = to; from < text.size(); ++from) {
    is_quoted = is_quoted != (text[from] == '"');
    const bool ends_line = text[from] == '\r' && !(keeps_quoted && is_quoted);
    if (ends_line && from + 1 < text.size() && text[from + 1] == '\n') continue;
    text[to++] = ends_line ? '\n' : text[from];
  }
  text.resize(to);
}

}  // namespace

Source load_source(const std::filesystem::path& path) {
  if (path == "-") return decode_source("standard input", read_all(stdin, "standard input", 0));
  const std::string name = path.string();
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(name.c_str(), "rb"),
                                                             std::fclose);
  if (!file) refuse("cannot read {}: {}", name, std::generic_category().message(errno));
  std::error_code no_size;
  const std::uintmax_t size = std::filesystem::file_size(path, no_size);
  return decode_source(name, read_all(file.get(), name, no_size ? 0 : size));
}

Source decode_source(std::string name, std::string bytes) {
  for (int layer = 0; bytes.starts_with("\x1f\x8b"); ++layer) {
    if (layer == most_gzip_layers) refuse("{} passes the limit of {} gzip layers", name, layer);
    bytes = gunzip(name, bytes);
  }
  refuse_known_binaries(name, bytes);
  Source source{std::move(name), std::move(bytes)};
  decode_to_utf8(source);
  unify_line_ends(source.text, extension_of(source.name) == "csv");
  if (source.text.ends_with('\x1a')) source.text.pop_back();  // The end-of-file mark of DOS.
  if (trim(source.text).empty()) refuse("{} is empty", source.name);
  return source;
}

}  // namespace edgetune::detail
