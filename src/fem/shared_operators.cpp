#include "fem/shared_operators.hpp"

#include "fem/simplex.hpp"

namespace tutti::fem {
namespace {

using ensemble::Pattern;

/// A node's link to itself or to a neighbour.
struct Entry {
  Index column = 0;
  bool in_stiffness = false;
  double observation = 0;
  double actuation = 0;
};

/// The rows of one tile, end to end.
struct Rows {
  std::vector<Index> lengths;
  std::vector<Entry> entries;
};

class RowBuilder {
 public:
  RowBuilder(const mesh::LocalMesh& mesh, const Placement& placement)
      : mesh_(mesh), placement_(placement) {}

  Rows build(const Tile& tile) {
    rows_.resize(tile.size());
    for (Index i = 0; i < tile.size(); ++i) rows_[i].assign(1, {tile.begin + i, true});

    for (const Index c : tile.cells) {
      const Simplex cell(mesh_, mesh_.cells.places(c));
      const bool is_full = placement_.reaction[c] != Placement::none ||
                           (!placement_.tensor.empty() &&
                            placement_.tensor[c].size + placement_.velocity[c].size > 0);
      add(tile, mesh_.cells[c], cell.mass(), cell.stiffness(),
          factors_of(Entity::cell, c, is_full));
    }
    for (const Index f : tile.facets) {
      add(tile, mesh_.facets[f], Simplex(mesh_, mesh_.facets.places(f)).mass(), {},
          factors_of(Entity::facet, f, placement_.robin[f] != Placement::none));
    }
    return joined();
  }

 private:
  /// What a cell or facet adds to each matrix.
  struct Factors {
    bool is_full;  ///< Whether its part of Aⱼ joins all its corners.
    double observation;
    double actuation;
  };

  Factors factors_of(Entity entity, Index s, bool is_full) const {
    const Spot& controlled = placement_.controlled;
    return {is_full, placement_.observed.entity == entity ? placement_.weights[s] : 0,
            controlled.entity == entity && controlled.picked[s] ? 1.0 : 0};
  }

  void add(const Tile& tile, std::span<const Index> nodes, double mass,
           const Simplex::Matrix& stiffness, Factors factors) {
    const double observation = factors.observation * mass;
    const double actuation = factors.actuation * mass;
    const bool lumped = placement_.control_mass == Control::Mass::lumped;
    for (Index a = 0; a < count(nodes); ++a) {
      if (!tile.holds(nodes[a])) continue;
      std::vector<Entry>& row = rows_[nodes[a] - tile.begin];
      row[0].observation += 2 * observation;
      row[0].actuation += (lumped ? count(nodes) + 1 : 2) * actuation;
      const bool is_free = !placement_.is_fixed(nodes[a]);
      for (Index b = 0; b < count(nodes); ++b) {
        if (b == a) continue;
        Entry& entry = find_or_add(row, nodes[b]);
        entry.in_stiffness |= is_free && (factors.is_full || stiffness[a][b] != 0);
        entry.observation += observation;
        entry.actuation += lumped ? 0 : actuation;
      }
    }
  }

  static Entry& find_or_add(std::vector<Entry>& row, Index column) {
    for (Entry& entry : row) {
      if (entry.column == column) return entry;
    }
    return row.emplace_back(Entry{column});
  }

  Rows joined() const {
    Rows all;
    std::size_t entries = 0;
    for (const std::vector<Entry>& row : rows_) entries += all.lengths.emplace_back(count(row));
    all.entries.reserve(entries);
    for (const auto& row : rows_) all.entries.insert(all.entries.end(), row.begin(), row.end());
    return all;
  }

  const mesh::LocalMesh& mesh_;
  const Placement& placement_;
  std::vector<std::vector<Entry>> rows_;
};

template <class Keep>
std::shared_ptr<const Pattern> make_pattern(const std::vector<Rows>& pieces, std::size_t entries,
                                            Pattern::Storage storage, const Keep& keep) {
  std::vector<Index> starts{0};
  std::vector<Index> columns;
  columns.reserve(entries);
  for (const Rows& rows : pieces) {
    const Entry* entry = rows.entries.data();
    for (const Index length : rows.lengths) {
      for (const Entry* end = entry + length; entry != end; ++entry) {
        if (keep(*entry)) columns.push_back(entry->column);
      }
      starts.push_back(count(columns));
    }
  }
  return std::make_shared<Pattern>(std::move(starts), std::move(columns), storage);
}

std::vector<double> values_of(const std::vector<Rows>& pieces, std::size_t entries,
                              double Entry::*member) {
  std::vector<double> values;
  values.reserve(entries);
  for (const Rows& rows : pieces) {
    for (const Entry& entry : rows.entries) values.push_back(entry.*member);
  }
  return values;
}

}  // namespace

SharedOperators assemble_shared_operators(const mesh::LocalMesh& mesh, const Placement& placement,
                                          const std::vector<Tile>& tiles) {
  std::vector<Rows> pieces(tiles.size());
  for_each_tile(
      tiles, [&] { return RowBuilder(mesh, placement); },
      [&](Index t, RowBuilder& builder) { pieces[t] = builder.build(tiles[t]); });
  std::size_t entries = 0;
  for (const Rows& rows : pieces) entries += rows.entries.size();

  const auto graph =
      make_pattern(pieces, entries, Pattern::Storage::general, [](const Entry&) { return true; });
  return {make_pattern(pieces, entries,
                       placement.has_flow ? Pattern::Storage::general : Pattern::Storage::symmetric,
                       [](const Entry& entry) { return entry.in_stiffness; }),
          {graph, values_of(pieces, entries, &Entry::observation)},
          {graph, values_of(pieces, entries, &Entry::actuation)}};
}

}  // namespace tutti::fem
