#include "io/hdf5_file.hpp"

#include <fmt/core.h>
#include <hdf5.h>

#include <functional>
#include <numeric>

#include "io/files.hpp"
#include "parallel/collective_errors.hpp"
#include "tutti/errors.hpp"

namespace tutti::io {
namespace {

// More than HDF5 needs for itself; what is left over is cut off at the end.
constexpr GlobalIndex file_overhead_bytes = 1 << 17;
constexpr GlobalIndex dataset_overhead_bytes = 1 << 12;

/// Owns an identifier whose release does not communicate.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  operator hid_t() const { return id_; }  // NOLINT(google-explicit-constructor)

 private:
  hid_t id_;
};

hid_t datatype(double) { return H5T_NATIVE_DOUBLE; }
hid_t datatype(GlobalIndex) { return H5T_NATIVE_INT64; }

std::vector<hsize_t> extents(const Shape& shape) { return {shape.begin(), shape.end()}; }

GlobalIndex entries(const Shape& shape) {
  return std::accumulate(shape.begin(), shape.end(), GlobalIndex{1}, std::multiplies<>());
}

Handle dataspace(const Shape& shape) {
  return Handle(H5Screate_simple(count(shape), extents(shape).data(), nullptr));
}

/// The block as a selection in the dataset; not valid if their ranks differ.
Handle selection(hid_t dataset, const Block& block) {
  const hid_t space = H5Dget_space(dataset);
  if (H5Sget_simple_extent_ndims(space) != count(block.size)) {
    H5Sclose(space);
    return Handle(-1);
  }
  H5Sselect_hyperslab(space, H5S_SELECT_SET, extents(block.start).data(), nullptr,
                      extents(block.size).data(), nullptr);
  return Handle(space);
}

/// Why the last call of HDF5 failed, after a colon; empty if it only met an earlier failure's id.
std::string last_cause() {
  std::string cause;
  const auto keep_deepest = [](unsigned depth, const H5E_error2_t* error, void* text) {
    if (depth == 0 && error->maj_num != H5E_ARGS && error->desc != nullptr) {
      *static_cast<std::string*>(text) = error->desc;
    }
    return herr_t{0};
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_deepest, &cause);
  // The system's own words come in quotes, amid times and addresses.
  const std::string mark = "error message = '";
  if (const auto at = cause.find(mark); at != std::string::npos) {
    cause.erase(0, at + mark.size());
    cause = cause.substr(0, cause.find('\''));
  }
  return cause.empty() ? "" : ": " + cause;
}

}  // namespace

Block rows(Interval range, GlobalIndex width) {
  if (width == 0) return {{range.begin}, {range.size()}};
  return {{range.begin, 0}, {range.size(), width}};
}

Hdf5File::Hdf5File(const std::filesystem::path& path, Mode mode, parallel::Communicator ranks)
    : path_(path), mode_(mode), ranks_(std::move(ranks)) {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  // Many clusters' file systems have no locks, and a file is never written under its final name.
  H5Pset_file_locking(access, false, true);
  if (mode == Mode::read) {
    file_ = H5Fopen(path.c_str(), H5F_ACC_RDONLY, access);
    succeeded(file_, "open it as an HDF5 file");
  } else {
    reserve(file_overhead_bytes);
    // One rank does without MPI-IO, which takes longer to load than a small file takes to write.
    if (ranks_.size() > 1) H5Pset_fapl_mpio(access, ranks_.handle(), MPI_INFO_NULL);
    file_ = H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access);
    succeeded(file_, "create it");
    reserved_bytes_ = 0;  // It has emptied the file.
    reserve(file_overhead_bytes);
  }
  check();
}

Hdf5File::~Hdf5File() {
  if (mode_ == Mode::read || ranks_.size() == 1) release();
}

template <class T>
void Hdf5File::create(const std::string& name, const Shape& shape) {
  reserve(entries(shape) * GlobalIndex{sizeof(T)} + dataset_overhead_bytes);
  const Handle links(H5Pcreate(H5P_LINK_CREATE));
  H5Pset_create_intermediate_group(links, 1);
  H5Pset_char_encoding(links, H5T_CSET_UTF8);
  const Handle layout(H5Pcreate(H5P_DATASET_CREATE));
  H5Pset_alloc_time(layout, H5D_ALLOC_TIME_EARLY);
  H5Pset_fill_time(layout, H5D_FILL_TIME_NEVER);
  H5Pset_obj_track_times(layout, false);
  const hid_t made =
      H5Dcreate2(file_, name.c_str(), datatype(T{}), dataspace(shape), links, layout, H5P_DEFAULT);
  if (succeeded(made, "create " + name)) datasets_[name] = made;
  check();
}
template void Hdf5File::create<double>(const std::string&, const Shape&);
template void Hdf5File::create<GlobalIndex>(const std::string&, const Shape&);

void Hdf5File::set_attribute(const std::string& name, GlobalIndex value) {
  write_attribute(name, datatype(value), &value);
}

void Hdf5File::set_attribute(const std::string& name, const std::string& text) {
  const Handle type(H5Tcopy(H5T_C_S1));
  H5Tset_size(type, text.size() + 1);
  H5Tset_cset(type, H5T_CSET_UTF8);
  write_attribute(name, type, text.c_str());
}

void Hdf5File::require_version(int newest) {
  const GlobalIndex version = integer_attribute("format_version");
  if (version > newest) {
    fail(fmt::format("read format version {}, which needs a newer Tutti", version));
  }
  check();
}

void Hdf5File::check() {
  if (!ranks_.any(!failure_.empty())) return;
  release();
  parallel::fail_together(ranks_, [&] {
    if (failure_.empty()) return;
    const std::string message = fmt::format("{}: could not {}", path_.string(), failure_);
    if (mode_ == Mode::read) throw InputError(message);
    throw Error(message);
  });
}

void Hdf5File::close() {
  check();
  // A network file system may report a failed write only now.
  if (mode_ == Mode::create) succeeded(H5Fflush(file_, H5F_SCOPE_LOCAL), "finish writing it");
  // MPI-IO cuts the file to its length as it closes, but the serial driver sees no need to.
  hsize_t length = 0;
  if (mode_ == Mode::create && ranks_.size() == 1 && H5Fget_filesize(file_, &length) >= 0) {
    std::filesystem::resize_file(path_, length);
  }
  release();
  check();
}

template <class T>
void Hdf5File::write(const std::string& name, const Block& block, const std::vector<T>& values) {
  if (entries(block.size) == 0) return;
  const hid_t target = dataset(name);
  succeeded(H5Dwrite(target, datatype(T{}), dataspace(block.size), selection(target, block),
                     H5P_DEFAULT, values.data()),
            "write " + name);
}
template void Hdf5File::write(const std::string&, const Block&, const std::vector<double>&);
template void Hdf5File::write(const std::string&, const Block&, const std::vector<GlobalIndex>&);

template <class T>
std::vector<T> Hdf5File::read(const std::string& name, const Block& block) {
  std::vector<T> values(entries(block.size));
  if (values.empty()) return values;
  const hid_t source = dataset(name);
  succeeded(H5Dread(source, datatype(T{}), dataspace(block.size), selection(source, block),
                    H5P_DEFAULT, values.data()),
            "read " + name);
  return values;
}
template std::vector<double> Hdf5File::read(const std::string&, const Block&);
template std::vector<GlobalIndex> Hdf5File::read(const std::string&, const Block&);

Shape Hdf5File::shape(const std::string& name) const {
  const Handle source(H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
  if (source < 0) return {};
  const Handle space(H5Dget_space(source));
  std::vector<hsize_t> sizes(std::max(0, H5Sget_simple_extent_ndims(space)));
  H5Sget_simple_extent_dims(space, sizes.data(), nullptr);
  return {sizes.begin(), sizes.end()};
}

GlobalIndex Hdf5File::integer_attribute(const std::string& name) {
  const Handle attribute(H5Aopen(file_, name.c_str(), H5P_DEFAULT));
  const bool is_single = H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) == 1;
  GlobalIndex value = 0;
  succeeded(is_single ? H5Aread(attribute, datatype(value), &value) : -1, "read its " + name);
  return value;
}

std::string Hdf5File::text_attribute(const std::string& name) {
  const Handle attribute(H5Aopen(file_, name.c_str(), H5P_DEFAULT));
  std::string text(H5Aget_storage_size(attribute) + 1, '\0');
  succeeded(H5Aread(attribute, Handle(H5Aget_type(attribute)), text.data()), "read its " + name);
  return text.substr(0, text.find('\0'));
}

bool Hdf5File::succeeded(Id status, const std::string& action) {
  if (status < 0) fail(action + last_cause());
  return status >= 0;
}

void Hdf5File::fail(const std::string& action) {
  if (failure_.empty()) failure_ = action;
}

// A full disk must be found before HDF5 meets it: Open MPI's MPI-IO can report success after a
// short write, and HDF5 cannot close a file that it has failed to extend.
void Hdf5File::reserve(GlobalIndex bytes) {
  const Interval range{reserved_bytes_, reserved_bytes_ + bytes};
  if (ranks_.rank() == 0) {
    const std::error_code error = reserve_bytes(path_, range);
    if (error) fail(fmt::format("write {} bytes: {}", range.end, error.message()));
  }
  reserved_bytes_ = range.end;
  check();
}

Hdf5File::Id Hdf5File::dataset(const std::string& name) {
  const auto [entry, is_new] = datasets_.try_emplace(name);
  if (is_new) entry->second = H5Dopen2(file_, name.c_str(), H5P_DEFAULT);
  return entry->second;
}

void Hdf5File::write_attribute(const std::string& name, Id type, const void* value) {
  const Handle scalar(H5Screate(H5S_SCALAR));
  const Handle attribute(H5Acreate2(file_, name.c_str(), type, scalar, H5P_DEFAULT, H5P_DEFAULT));
  succeeded(H5Awrite(attribute, type, value), "write its " + name);
}

void Hdf5File::release() {
  for (const auto& [name, id] : datasets_) {
    if (id >= 0) succeeded(H5Dclose(id), "write " + name);
  }
  datasets_.clear();
  if (file_ >= 0) succeeded(H5Fclose(file_), "finish writing it");
  file_ = -1;
}

}  // namespace tutti::io
