#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <system_error>

#include "parallel/index.hpp"

namespace tutti::io {

/// An open file or folder, or the reason why it did not open.
class Descriptor {
 public:
  Descriptor(const std::filesystem::path& path, int flags);
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  int get() const { return descriptor_; }
  std::error_code error() const { return error_; }

 private:
  int descriptor_;
  std::error_code error_;
};

/// Throws Error unless all of `text` is written.
void write_file(const std::filesystem::path& path, std::string_view text);

/// Waits until a file, or a folder's list of files, is on the disk. Throws Error.
void flush_to_disk(const std::filesystem::path& path);

/// Allocates a range of a file, which it makes if it must, so that writing to it cannot run out of
/// space. On a file system that cannot allocate, it checks the free space.
std::error_code reserve_bytes(const std::filesystem::path& path, Interval range);

/// Sixteen hexadecimal digits that depend on every byte of the file. Throws InputError.
std::string digest_of_file(const std::filesystem::path& path);

}  // namespace tutti::io
