#include "io/checkpoint.hpp"

#include <fmt/core.h>

#include <sstream>

#include "io/hdf5_file.hpp"
#include "io/output_folder.hpp"
#include "io/solution_file.hpp"
#include "parallel/collective_errors.hpp"
#include "tutti/errors.hpp"

namespace tutti::io {
namespace {

using ensemble::Field;
using ensemble::lane_count;

constexpr int checkpoint_format_version = 1;
constexpr GlobalIndex history_columns = 5;

/// The names in the file of what a bookmark holds.
using BookmarkEntry = std::optional<double> optimize::Bookmark::*;
constexpr std::array<std::pair<const char*, BookmarkEntry>, 7> scalar_names{
    {{"forcing", &optimize::Bookmark::forcing},
     {"l2", &optimize::Bookmark::l2},
     {"reference", &optimize::Bookmark::reference},
     {"secants", &optimize::Bookmark::uses_secants},
     {"stale", &optimize::Bookmark::stale},
     {"t", &optimize::Bookmark::threshold},
     {"width", &optimize::Bookmark::width}}};

/// Where a rank's share of a field lies in a dataset of samples × nodes.
struct Share {
  Slabs nodes;
  Interval samples;

  Index local_samples() const { return static_cast<Index>(samples.size()); }
  Block row(Index sample) const {
    return {{samples.begin + sample, nodes.slab().begin}, {1, nodes.slab().size()}};
  }
};

// A block of samples moves at a time, which reads each cache line of the field once.
void write_field(Hdf5File& file, const std::string& name, const Field<double>& field,
                 const Share& share) {
  std::vector<double> row(share.nodes.slab().size());
  for (Index first = 0; first < share.local_samples(); first += lane_count) {
    const Index lanes = std::min(lane_count, share.local_samples() - first);
    const auto* block = field[first / lane_count];
    const std::vector<double> slab =
        share.nodes.collect(lanes, [&](Index node, Index lane) { return block[node][lane]; });
    for (Index lane = 0; lane < lanes; ++lane) {
      for (std::size_t node = 0; node < row.size(); ++node) row[node] = slab[node * lanes + lane];
      file.write(name, share.row(first + lane), row);
    }
  }
}

Field<double> read_field(Hdf5File& file, const std::string& name, Index nodes, const Share& share) {
  Field<double> field(ensemble::blocks_for(share.local_samples()), nodes);
  for (Index sample = 0; sample < share.local_samples(); ++sample) {
    const auto values = share.nodes.distribute(file.read<double>(name, share.row(sample)));
    for (Index node = 0; node < count(values); ++node) field.at(node, sample) = values[node];
  }
  return field;
}

/// Collective; the first rank writes what all hold.
void write_shared(Hdf5File& file, const std::string& name, const std::vector<double>& values,
                  const parallel::Communicator& ranks) {
  file.create<double>(name, {count(values)});
  if (ranks.rank() == 0) file.write(name, rows({0, count(values)}), values);
}

std::vector<double> read_shared(Hdf5File& file, const std::string& name) {
  const Shape shape = file.shape(name);
  return file.read<double>(name, rows({0, shape.empty() ? 1 : shape[0]}));
}

void write_progress(Hdf5File& file, const optimize::Iterate& iterate,
                    const parallel::Communicator& ranks) {
  file.set_attribute("cycles", iterate.cycles);
  file.set_attribute("newton_iterations", iterate.newton_iterations);
  std::string names;
  std::vector<double> scalars;
  for (const auto& [name, entry] : scalar_names) {
    if (!(iterate.bookmark.*entry)) continue;
    names += std::string(name) + "\n";
    scalars.push_back(*(iterate.bookmark.*entry));
  }
  file.set_attribute("scalar_names", names);
  write_shared(file, "/scalars", scalars, ranks);
  std::vector<double> history;
  for (const optimize::Step& step : iterate.history) {
    history.insert(history.end(),
                   {static_cast<double>(step.newton_iteration), static_cast<double>(step.cycles),
                    step.residual, step.step_length, step.parameter});
  }
  write_shared(file, "/history", history, ranks);
}

void read_progress(Hdf5File& file, optimize::Iterate& iterate) {
  iterate.cycles = static_cast<int>(file.integer_attribute("cycles"));
  iterate.newton_iterations = static_cast<int>(file.integer_attribute("newton_iterations"));
  std::istringstream names(file.text_attribute("scalar_names"));
  std::string name;
  for (const double value : read_shared(file, "/scalars")) {
    std::getline(names, name);
    for (const auto& [known, entry] : scalar_names) {
      if (name == known) iterate.bookmark.*entry = value;
    }
  }
  const std::vector<double> history = read_shared(file, "/history");
  for (std::size_t k = 0; k + history_columns <= history.size(); k += history_columns) {
    iterate.history.push_back({static_cast<int>(history[k]), static_cast<int>(history[k + 1]),
                               history[k + 2], history[k + 3], history[k + 4]});
  }
}

/// The first line in which two fingerprints differ, in words; empty if there is none.
std::string first_difference(const std::string& stored, const std::string& ours) {
  std::istringstream stored_lines(stored);
  std::istringstream our_lines(ours);
  while (stored_lines || our_lines) {
    std::string theirs;
    std::string own;
    std::getline(stored_lines, theirs);
    std::getline(our_lines, own);
    if (theirs != own) return fmt::format("it has '{}' where this one has '{}'", theirs, own);
  }
  return "";
}

}  // namespace

Checkpoint::Checkpoint(std::filesystem::path folder, std::string fingerprint,
                       const mesh::LocalMesh& mesh, const parallel::Grid& grid, GlobalIndex samples)
    : folder_(std::move(folder)),
      fingerprint_(fmt::format("{}nodes = {}\nsamples = {}\n", std::move(fingerprint),
                               mesh.total_nodes, samples)),
      mesh_(mesh),
      grid_(grid),
      samples_(samples) {}

void Checkpoint::save(const optimize::Iterate& iterate, const Ledger& ledger) const {
  FolderUpdate update(folder_, grid_.all);
  Hdf5File file(update.path(checkpoint_name), Hdf5File::Mode::create, grid_.all);
  file.set_attribute("format_version", checkpoint_format_version);
  file.set_attribute("problem", fingerprint_);
  write_progress(file, iterate, grid_.all);
  if (iterate.response_width > 0) {
    write_responses(file, iterate);
  } else if (samples_ > 0) {
    write_fields(file, iterate);
  }
  if (!ledger.numbers.empty()) write_shared(file, "/ledger/numbers", ledger.numbers, grid_.all);
  if (!ledger.fields.empty()) {
    file.create<double>("/ledger/fields", {count(ledger.fields), mesh_.total_nodes});
    const Share share{node_slabs(mesh_, grid_.space), {}};
    for (Index k = 0; grid_.samples.rank() == 0 && k < count(ledger.fields); ++k) {
      file.write("/ledger/fields", share.row(k),
                 share.nodes.collect(1, [&](Index node, Index) { return ledger.fields[k][node]; }));
    }
  }
  file.close();
  update.commit();
}

void Checkpoint::write_responses(Hdf5File& file, const optimize::Iterate& iterate) const {
  write_shared(file, "/actuators", iterate.control, grid_.all);
  file.create<double>("/responses", {samples_, iterate.response_width});
  if (grid_.space.rank() > 0) return;
  file.write("/responses", rows(grid_.sample_share(samples_), iterate.response_width),
             iterate.responses);
}

void Checkpoint::write_fields(Hdf5File& file, const optimize::Iterate& iterate) const {
  file.create<double>("/control", {mesh_.total_nodes});
  file.create<double>("/state", {samples_, mesh_.total_nodes});
  file.create<double>("/adjoint", {samples_, mesh_.total_nodes});

  const Share share{node_slabs(mesh_, grid_.space), grid_.sample_share(samples_)};
  if (grid_.samples.rank() == 0) {
    file.write("/control", rows(share.nodes.slab()),
               share.nodes.collect(1, [&](Index node, Index) { return iterate.control[node]; }));
  }
  write_field(file, "/state", iterate.state, share);
  write_field(file, "/adjoint", iterate.adjoint, share);
}

std::unique_ptr<Hdf5File> Checkpoint::open() const {
  const std::filesystem::path path = folder_ / checkpoint_name;
  if (!grid_.all.any(grid_.all.rank() == 0 && std::filesystem::exists(path))) return nullptr;
  auto file = std::make_unique<Hdf5File>(path, Hdf5File::Mode::read, grid_.all);
  file->require_version(checkpoint_format_version);
  const std::string difference = first_difference(file->text_attribute("problem"), fingerprint_);
  file->check();
  if (!difference.empty()) {
    throw InputError(
        fmt::format("{}: the checkpoint is from a different problem: {}. To start afresh, leave "
                    "out --resume.",
                    path.string(), difference));
  }

  return file;
}

Ledger Checkpoint::load_ledger() const {
  const std::unique_ptr<Hdf5File> file = open();
  if (!file) return {};
  Ledger ledger{read_shared(*file, "/ledger/numbers"), {}};
  const Share share{node_slabs(mesh_, grid_.space), {}};
  const Shape shape = file->shape("/ledger/fields");
  for (Index k = 0; !shape.empty() && k < shape[0]; ++k) {
    ledger.fields.push_back(
        share.nodes.distribute(file->read<double>("/ledger/fields", share.row(k))));
  }
  file->close();
  return ledger;
}

std::optional<optimize::Iterate> Checkpoint::load() const {
  const std::unique_ptr<Hdf5File> opened = open();
  if (!opened) return std::nullopt;
  Hdf5File& file = *opened;
  optimize::Iterate iterate;
  read_progress(file, iterate);
  if (const Shape shape = file.shape("/responses"); shape.size() == 2) {
    iterate.control = read_shared(file, "/actuators");
    iterate.response_width = static_cast<Index>(shape[1]);
    iterate.responses =
        file.read<double>("/responses", rows(grid_.sample_share(samples_), shape[1]));
    file.close();
    return iterate;
  }
  const Share share{node_slabs(mesh_, grid_.space), grid_.sample_share(samples_)};
  const Index nodes = count(mesh_.node_ids);
  iterate.control = share.nodes.distribute(file.read<double>("/control", rows(share.nodes.slab())));
  iterate.control.resize(nodes);
  iterate.state = read_field(file, "/state", nodes, share);
  iterate.adjoint = read_field(file, "/adjoint", nodes, share);
  file.close();
  return iterate;
}

void Checkpoint::remove() const {
  parallel::fail_together(grid_.all, [&] {
    if (grid_.all.rank() == 0) std::filesystem::remove(folder_ / checkpoint_name);
  });
}

}  // namespace tutti::io
