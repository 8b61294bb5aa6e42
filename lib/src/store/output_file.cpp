#include "store/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

#include <memory>
#include <random>
#include <system_error>

#include "support/basics.hpp"
#include "support/limits.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

namespace fs = std::filesystem;

void check(bool succeeded, const fs::path& path) {
  if (!succeeded)
    refuse("cannot write {}: {}", path.string(), std::generic_category().message(errno));
}

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    const int cause = errno;
    if (number_ >= 0) close(number_);
    errno = cause;
  }

  int get() const { return number_; }

  bool write_all(std::string_view content) const {
    while (number_ >= 0 && !content.empty()) {
      const ssize_t written = write(number_, content.data(), content.size());
      if (written < 0 && errno != EINTR) return false;
      content.remove_prefix(std::max<ssize_t>(written, 0));
    }
    return number_ >= 0;
  }

 private:
  int number_;
};

/// A new file in a folder, which is removed again unless it is kept.
class TemporaryFile {
 public:
  TemporaryFile(const fs::path& folder, std::string_view suffix, mode_t mode)
      : path_(folder / fmt::format("edgetune-{}-{:x}{}", getpid(), std::random_device()(), suffix)),
        file_(open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode)) {}
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile() {
    const int cause = errno;
    if (exists() && !is_kept_) unlink(path_.c_str());
    errno = cause;
  }

  bool exists() const { return file_.get() >= 0; }
  const fs::path& path() const { return path_; }
  bool fill(std::string_view content) const {
    return file_.write_all(content) && fsync(file_.get()) == 0;
  }
  bool take_owner_and_mode(const struct stat& old) const {
    return fchown(file_.get(), old.st_uid, old.st_gid) == 0 &&
           fchmod(file_.get(), old.st_mode & 07777) == 0;
  }
  void keep() { is_kept_ = true; }

 private:
  fs::path path_;
  Descriptor file_;
  bool is_kept_ = false;
};

/// Where a path leads.
class Destination {
 public:
  explicit Destination(const fs::path& path)
      : path_(path), target_(path), exists_(stat(path.c_str(), &old_) == 0) {
    check(exists_ || errno == ENOENT, path);
    if (exists_ && S_ISDIR(old_.st_mode))
      refuse("cannot write {}: it is a directory", path.string());
    if (!path.has_filename()) refuse("cannot write '{}': it names no file", path.string());
    follow_links();
  }

  bool is_stream() const { return descriptor_ || (exists_ && !S_ISREG(old_.st_mode)); }

  void require_writable() const {
    if (descriptor_) {
      const int flags = fcntl(*descriptor_, F_GETFL);
      errno = EBADF;
      check(flags >= 0 && (flags & O_ACCMODE) != O_RDONLY, path_);
    } else if (is_stream()) {
      check(access(path_.c_str(), W_OK) == 0, path_);  // Opening a pipe would wait for its reader.
    } else {
      check(exists_ ? opened().get() >= 0 : TemporaryFile(folder(), ".tmp", 0600).exists(), path_);
    }
  }

  /// False, with errno set, where it could not.
  bool write(std::string_view content) const {
    // A copy of a descriptor shares its place in the file, so it adds to what the shell has there.
    if (is_stream())
      return (descriptor_ ? Descriptor(fcntl(*descriptor_, F_DUPFD_CLOEXEC, 0)) : opened())
          .write_all(content);
    TemporaryFile fresh(folder(), ".tmp", exists_ ? 0600 : 0666);
    if (fresh.exists() ? !fresh.fill(content) : !exists_) return false;
    const bool may_replace =
        fresh.exists() && (!exists_ || (is_only_name() && fresh.take_owner_and_mode(old_)));
    if (!may_replace || rename(fresh.path().c_str(), target_.c_str()) != 0)
      return exists_ && overwrite(content);
    fresh.keep();
    const Descriptor parent(open(folder().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    fsync(parent.get());  // Some file systems cannot, and the file is whole anyway.
    return true;
  }

 private:
  fs::path folder() const { return target_.has_parent_path() ? target_.parent_path() : "."; }
  Descriptor opened() const { return Descriptor(open(path_.c_str(), O_WRONLY | O_CLOEXEC)); }

  /// To the file at the end of a chain of symbolic links, whether it exists or not, or to one of
  /// this process's descriptors.
  void follow_links() {
    std::error_code error;
    const fs::path descriptors = fs::canonical("/proc/self/fd", error);
    for (int hop = 0; hop < 40; ++hop) {
      const auto number = parse_integer(target_.filename().string());
      if (number && !descriptors.empty() && fs::canonical(folder(), error) == descriptors)
        descriptor_ = static_cast<int>(*number);
      if (descriptor_ || !fs::is_symlink(target_, error)) return;
      target_ = target_.parent_path() / fs::read_symlink(target_, error);
    }
  }

  /// A new file would have neither the old one's other names nor its access list.
  bool is_only_name() const {
    return old_.st_nlink == 1 && getxattr(path_.c_str(), "system.posix_acl_access", nullptr, 0) < 0;
  }

  /// It reserves the room first, so that a full disk leaves the old content.
  bool overwrite(std::string_view content) const {
    const Descriptor file = opened();
    const auto size = static_cast<off_t>(content.size());
    if (file.get() < 0) return false;
    if (size > 0 && fallocate(file.get(), FALLOC_FL_KEEP_SIZE, 0, size) != 0 && errno != EOPNOTSUPP)
      return false;
    return file.write_all(content) && ftruncate(file.get(), size) == 0 && fsync(file.get()) == 0;
  }

  fs::path path_;
  fs::path target_;
  struct stat old_ {};
  bool exists_;
  std::optional<int> descriptor_;
};

std::string gzipped(std::string_view content) {
  if (content.size() > limits::file_bytes)
    refuse("the file would pass the size limit of {} GiB", limits::file_bytes >> 30);
  z_stream stream{};
  constexpr int memory_level = 8;
  if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, 16 + MAX_WBITS, memory_level,
                   Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, deflateEnd);
  std::string packed(deflateBound(&stream, content.size()), 0);
  stream.next_in = reinterpret_cast<const Bytef*>(content.data());
  stream.avail_in = static_cast<uInt>(content.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  return packed;
}

/// What to add to the error: where the content is now, if anywhere.
std::string rescue(const fs::path& path, std::string_view content) {
  std::error_code none;
  for (const fs::path& folder : {fs::temp_directory_path(none), fs::current_path(none)}) {
    TemporaryFile copy(folder, '-' + path.filename().string(), 0600);
    if (folder.empty() || !copy.fill(content)) continue;
    copy.keep();
    return "; the result is in " + copy.path().string();
  }
  return "";
}

}  // namespace

void require_writable(const fs::path& path) {
  Destination(path).require_writable();
}

bool is_stream(const fs::path& path) {
  return Destination(path).is_stream();
}

void write_file(const fs::path& path, std::string_view content) {
  const std::string packed = lower_case(path.extension().string()) == ".gz" ? gzipped(content) : "";
  if (!packed.empty()) content = packed;
  bool is_file = true;
  try {
    const Destination destination(path);
    is_file = !destination.is_stream();
    destination.require_writable();
    check(destination.write(content), path);
  } catch (const InputError& error) {
    refuse("{}{}", error.what(), is_file ? rescue(path, content) : "");
  }
}

}  // namespace edgetune::detail
