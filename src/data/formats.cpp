#include <fmt/core.h>

#include <fstream>

#include "data/array_file.hpp"
#include "data/npy_header.hpp"
#include "text/words.hpp"
#include "tutti/errors.hpp"

namespace tutti::data {
namespace {

bool has_at(std::istream& stream, std::streamoff offset, std::string_view signature) {
  std::string bytes(signature.size(), '\0');
  stream.clear();
  return stream.seekg(offset).read(bytes.data(), count(bytes)) && bytes == signature;
}

}  // namespace

Format format_of(const std::filesystem::path& file) {
  const auto refuse = [&](const char* cause) {
    throw InputError(fmt::format("cannot read '{}': {}", file.string(), cause));
  };
  std::ifstream stream(file, std::ios::binary);
  if (!stream) refuse("it cannot be opened");
  if (has_at(stream, 0, npy_signature)) return Format::npy;
  // A preamble of the writer's, such as MATLAB's, may come first.
  for (const int offset : {0, 512, 1024, 2048, 4096}) {
    if (has_at(stream, offset, "\x89HDF\r\n\x1a\n")) return Format::hdf5;
  }
  if (has_at(stream, 0, "PK\x03\x04")) {
    refuse(
        "it is a zip archive, such as .npz or .xlsx. Save an array with numpy.save, or a sheet as "
        "CSV");
  }
  const std::string extension = text::lower_case(file.extension().string());
  if (extension == ".npy") refuse("it is not a .npy file, as numpy.save writes them");
  if (extension == ".h5" || extension == ".hdf5") refuse("it is not an HDF5 file");
  return Format::text;
}

std::unique_ptr<ArrayFile> open_array(const std::filesystem::path& file,
                                      const std::string& dataset) {
  if (format_of(file) == Format::hdf5) return open_hdf5(file, dataset);
  return open_npy(std::make_unique<std::ifstream>(file, std::ios::binary), file.string());
}

}  // namespace tutti::data
