#include "io/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <cerrno>
#include <vector>

#include "tutti/errors.hpp"

namespace tutti::io {
namespace {

std::error_code last_error() { return {errno, std::generic_category()}; }

/// Whether the last call failed because the file system does not offer it.
bool is_unsupported() {
  constexpr int kernels_own_code = 524;  // ENOTSUPP, which NFS and Cray's DVS let out.
  return errno == EINVAL || errno == EOPNOTSUPP || errno == ENOSYS || errno == kernels_own_code;
}

/// Gives a file its length without allocating it, if the disk has room for what is still to come.
std::error_code extend_if_room(int file, GlobalIndex length) {
  struct stat status {};
  struct statvfs disk {};
  if (::fstat(file, &status) != 0) return last_error();
  const bool is_known = ::fstatvfs(file, &disk) == 0 && disk.f_blocks > 0;
  const auto room = static_cast<GlobalIndex>(disk.f_bavail * disk.f_frsize);
  if (is_known && length - status.st_blocks * S_BLKSIZE > room) {
    return std::make_error_code(std::errc::no_space_on_device);
  }
  return length <= status.st_size || ::ftruncate(file, length) == 0 ? std::error_code()
                                                                    : last_error();
}

[[noreturn]] void fail_to_write(const std::filesystem::path& path, std::error_code error) {
  throw Error(fmt::format("{}: could not write it: {}", path.string(), error.message()));
}

}  // namespace

Descriptor::Descriptor(const std::filesystem::path& path, int flags)
    : descriptor_(::open(path.c_str(), flags | O_CLOEXEC, 0666)),
      error_(descriptor_ < 0 ? last_error() : std::error_code()) {}

Descriptor::~Descriptor() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void write_file(const std::filesystem::path& path, std::string_view text) {
  const Descriptor file(path, O_WRONLY | O_CREAT | O_TRUNC);
  if (file.error()) fail_to_write(path, file.error());
  while (!text.empty()) {
    const ssize_t written = ::write(file.get(), text.data(), text.size());
    if (written < 0) fail_to_write(path, last_error());
    text.remove_prefix(written);
  }
}

void flush_to_disk(const std::filesystem::path& path) {
  const Descriptor file(path, O_RDONLY);
  if (file.error()) fail_to_write(path, file.error());
  // Some file systems cannot flush a folder.
  if (::fsync(file.get()) != 0 && !is_unsupported()) fail_to_write(path, last_error());
}

std::error_code reserve_bytes(const std::filesystem::path& path, Interval range) {
  const Descriptor file(path, O_RDWR | O_CREAT);
  if (file.error()) return file.error();
  // Where this is not offered, posix_fallocate would write to every block instead.
  while (::fallocate(file.get(), 0, range.begin, range.size()) != 0) {
    if (is_unsupported()) return extend_if_room(file.get(), range.end);
    if (errno != EINTR) return last_error();
  }
  return {};
}

std::string digest_of_file(const std::filesystem::path& path) {
  const Descriptor file(path, O_RDONLY);
  std::uint64_t hash = 0xcbf29ce484222325;  // FNV-1a.
  std::vector<unsigned char> buffer(1 << 16);
  while (const ssize_t length = ::read(file.get(), buffer.data(), buffer.size())) {
    if (length < 0) throw InputError(fmt::format("{}: could not read it", path.string()));
    for (ssize_t k = 0; k < length; ++k) hash = (hash ^ buffer[k]) * 0x100000001b3;
  }
  return fmt::format("{:016x}", hash);
}

}  // namespace tutti::io
