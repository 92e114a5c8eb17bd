#include "multigrid/operator.hpp"

#include <functional>
#include <numeric>

#include "ensemble/halo.hpp"
#include "ensemble/loops.hpp"
#include "ensemble/prefetch.hpp"

namespace tutti::multigrid {
namespace {

using ensemble::Chunk;
using ensemble::convert;
using ensemble::Link;
using ensemble::row_times;

template <class Real>
struct RowPair {
  Lanes<Real> state{};
  Lanes<Real> adjoint{};
};

/// K x, row by row. Construction does the communication; a row then reads Aⱼ once for both fields.
template <class Real, class X>
class Product {
 public:
  Product(const Operator<Real>& system, Vector<X>& x, TermValues amplitudes)
      : system_(system), x_(x), amplitudes_(std::move(amplitudes)) {
    const parallel::NodeMap& nodes = *system.nodes;
    ensemble::HaloExchange<X> halo(nodes, system.parts().of(x),
                                   parallel::NodeMap::Direction::to_ghosts);
    if (system.coupling != nullptr) control_ = control_of(nodes, *system.coupling, x);
    halo.finish();
    if (system.coupling == nullptr) return;
    control_ = ensemble::with_ghosts(nodes, std::move(control_));
    const Block& actuation = system.coupling->actuation;
    if (actuation.is_shared()) forcing_ = ensemble::multiply(actuation.shared, control_);
  }

  /// Calls `use(i, row)` with the product's rows at node i = node_of(k), for each k of the chunk.
  /// Returns `use` as that leaves it.
  template <class NodeOf, class Use>
  Use for_each(const Chunk chunk, const NodeOf& node_of, const Use& use) const {
    const Coupling* coupling = system_.coupling;
    if (coupling == nullptr) return loop<Kind::states>(chunk, node_of, use);
    if (system_.stiffness->transposed || coupling->observation.varies() ||
        coupling->actuation.varies() || coupling->diagonal || !amplitudes_.readings.empty()) {
      return loop<Kind::general>(chunk, node_of, use);
    }
    return loop<Kind::shared>(chunk, node_of, use);
  }

  /// G u + Σⱼ Dⱼ pⱼ.
  NodalVector control_rows() const {
    const Block& d = system_.coupling->gradient;
    const parallel::Communicator& groups = system_.nodes->grid().samples;
    const Field<X>& p = x_.adjoint();
    const auto varying_term = [&](Index b, Index i) {
      const auto adjoint = [&](Index k) { return convert<double>(p[b][k]); };
      return d.factors.block(b) * row_times(d.varying, b, i, adjoint);
    };
    NodalVector rows =
        d.varies()
            ? ensemble::sum_over_samples(groups, p.blocks(), system_.nodes->owned(), varying_term)
            : ensemble::multiply(d.shared, ensemble::weighted_sum(groups, d.factors, p, p.rows()));
    const NodalVector own = ensemble::multiply(*system_.coupling->regularisation, control_);
    for (Index i = 0; i < count(rows); ++i) rows[i] += own[i];
    return rows;
  }

 private:
  enum class Kind { states, shared, general };

  /// Works on copies of all that it needs, which its stores then cannot be thought to change.
  template <Kind Of, class NodeOf, class Use>
  [[gnu::noinline, gnu::flatten]] Use loop(const Chunk chunk, const NodeOf node_of,
                                           const Use& given) const {
    Use use = given;
    const Index b = chunk.block;
    const Stiffness<Real>& stiffness = *system_.stiffness;
    const Index* starts = stiffness.matrix.pattern->starts.data();
    const Link* links = stiffness.matrix.pattern->links.data();
    const Lanes<Real>* a = stiffness.matrix.values[b];
    const Lanes<Real>* transposed =
        Of == Kind::general && stiffness.transposed ? stiffness.transposed->values[b] : a;
    const Lanes<X>* y = x_.state()[b];
    const Lanes<X>* p = x_.adjoint()[b];
    const Terms terms = Of == Kind::states ? Terms{} : terms_of(b);
    for (Index k = chunk.begin; k < chunk.end; ++k) {
      const Index i = node_of(k);
      RowPair<Real> row;
      for (const Link *link = links + starts[i], *end = links + starts[i + 1]; link != end;
           ++link) {
        // Neighbours along a space-filling curve lie too far apart for the hardware to foresee.
        const Link ahead = link[ensemble::Pattern::lookahead];
        prefetch(&at(a, ahead.slot));
        prefetch(&at(y, ahead.column));
        if constexpr (Of != Kind::states) prefetch(&at(p, ahead.column));
        const Lanes<Real>& value = at(a, link->slot);
        row.state += value * convert<Real>(at(y, link->column));
        if constexpr (Of != Kind::states) {
          row.adjoint += (Of == Kind::general ? at(transposed, link->slot) : value) *
                         convert<Real>(at(p, link->column));
        }
      }
      if constexpr (Of != Kind::states) add_coupling<Of>(terms, b, i, y, row);
      use(i, row);
    }
    return use;
  }

  /// The coupling of one block. Pointers are null where its matrix is not shared, or is absent.
  struct Terms {
    Lanes<Real> e{};
    Lanes<Real> c{};
    Lanes<double> amplitudes{};
    const double* forcing = nullptr;
    const Index* mass_starts = nullptr;
    const Link* mass_links = nullptr;
    const double* mass = nullptr;
    const Lanes<double>* v = nullptr;
  };

  Terms terms_of(Index b) const {
    const Block& c = system_.coupling->observation;
    Terms terms{.e = convert<Real>(system_.coupling->actuation.factors.block(b)),
                .c = convert<Real>(c.factors.block(b)),
                .forcing = forcing_.data()};
    if (c.is_shared()) {
      terms.mass_starts = c.shared.pattern->starts.data();
      terms.mass_links = c.shared.pattern->links.data();
      terms.mass = c.shared.values.data();
    }
    if (amplitudes_.rank_one.size() > 0) {
      terms.amplitudes = amplitudes_.rank_one.block(b);
      terms.v = system_.coupling->rank_one->vectors[b];
    }
    return terms;
  }

  template <Kind Of>
  void add_coupling(const Terms& terms, Index b, Index i, const Lanes<X>* y,
                    RowPair<Real>& row) const {
    if (Of == Kind::general && system_.coupling->actuation.varies()) {
      const Block& e = system_.coupling->actuation;
      const auto control = [&](Index k) { return control_[k]; };
      row.state += convert<Real>(e.factors.block(b) * row_times(e.varying, b, i, control));
    } else {
      row.state += terms.e * static_cast<Real>(terms.forcing[i]);
    }
    if (Of == Kind::general && system_.coupling->observation.varies()) {
      const Block& c = system_.coupling->observation;
      const auto state = [y](Index k) { return convert<double>(y[k]); };
      row.adjoint += convert<Real>(c.factors.block(b) * row_times(c.varying, b, i, state));
    } else {
      // A mass matrix cancels nothing, so the precision of the vector is enough.
      Lanes<X> product{};
      for (std::ptrdiff_t e = terms.mass_starts[i], end = terms.mass_starts[i + 1]; e < end; ++e) {
        product += static_cast<X>(terms.mass[e]) * at(y, terms.mass_links[e].column);
      }
      row.adjoint += terms.c * convert<Real>(product);
    }
    if (terms.v != nullptr) row.adjoint += convert<Real>(terms.amplitudes * terms.v[i]);
    if constexpr (Of == Kind::general) {
      const Coupling& coupling = *system_.coupling;
      if (coupling.diagonal) {
        row.adjoint += convert<Real>((*coupling.diagonal)[b][i]) * convert<Real>(y[i]);
      }
      if (!amplitudes_.readings.empty()) {
        row.adjoint += convert<Real>(coupling.readings->source(amplitudes_.readings, b, i));
      }
    }
  }

  const Operator<Real>& system_;
  const Vector<X>& x_;
  TermValues amplitudes_;
  NodalVector control_;
  NodalVector forcing_;  ///< The shared matrix of Eⱼ times the control.
};

/// Stores scale (b - K x) for one block, and adds up its weighted squares.
template <class X>
struct StoreResidual {
  Source::Rows f;
  Source::Rows g;
  Lanes<X>* state;
  Lanes<X>* adjoint;  ///< Null for the state rows alone.
  const double* squared_weights;
  double scale;
  Lanes<double> squares{};

  void operator()(Index i, const RowPair<double>& row) {
    store(i, f[i] - row.state, state);
    if (adjoint != nullptr) store(i, g[i] - row.adjoint, adjoint);
  }
  void store(Index i, const Lanes<double>& value, Lanes<X>* rows) {
    rows[i] = convert<X>(scale * value);
    squares += squared_weights[i] * value * value;
  }
};

template <class X>
TermValues amplitudes_of(const Operator<double>& system, const Vector<X>& x,
                         const TermValues& offsets = {}) {
  if (system.coupling == nullptr) return {};
  TermValues s = projections(*system.nodes, *system.coupling, x.state());
  s += offsets;
  return system.coupling->amplitudes(system.nodes->grid().samples, std::move(s));
}

/// scale (b - product), where an empty b is zero.
NodalVector difference(const NodalVector& b, NodalVector product, double scale) {
  for (Index i = 0; i < count(product); ++i) {
    product[i] = scale * ((b.empty() ? 0 : b[i]) - product[i]);
  }
  return product;
}

}  // namespace

template <class Real>
TermValues projections(const parallel::NodeMap& nodes, const Coupling& coupling,
                       const Field<Real>& state) {
  const parallel::Communicator& space = nodes.grid().space;
  const Index samples = coupling.observation.factors.size();
  TermValues s;
  if (const auto& terms = coupling.rank_one) {
    s.rank_one = ensemble::sum_over_nodes(space, samples, nodes.owned(), [&](Index b, Index i) {
      return terms->vectors[b][i] * convert<double>(state[b][i]);
    });
  }
  if (const auto& terms = coupling.readings) {
    s.readings = ensemble::products(space, terms->vectors(), state, samples);
  }
  return s;
}

template <class Real>
NodalVector control_of(const parallel::NodeMap& nodes, const Coupling& coupling,
                       const Vector<Real>& x) {
  if (coupling.regularisation) return x.control.empty() ? NodalVector(nodes.owned()) : x.control;
  const NodalVector sum = ensemble::weighted_sum(nodes.grid().samples, coupling.gradient.factors,
                                                 x.adjoint(), nodes.owned());
  return difference({}, sum, 1);
}

template <class X>
void apply(const Operator<double>& system, Vector<X>& x, Vector<X>& product) {
  const Product<double, X> rows(system, x, amplitudes_of(system, x));
  const bool coupled = system.coupling != nullptr;
  ensemble::for_each_chunk(x.blocks(), system.nodes->owned(), [&](const Chunk chunk) {
    Lanes<X>* state = product.state()[chunk.block];
    Lanes<X>* adjoint = product.adjoint()[chunk.block];
    rows.for_each(chunk, std::identity(), [=](Index i, const RowPair<double>& row) {
      state[i] = convert<X>(row.state);
      if (coupled) adjoint[i] = convert<X>(row.adjoint);
    });
  });
  if (system.parts().control) product.control = rows.control_rows();
}

template <class X>
double residual(const Operator<double>& system, const RightHandSide& b, Vector<double>& x,
                std::span<const double> squared_weights, double scale, Vector<X>& r) {
  const Product<double, double> rows(system, x, amplitudes_of(system, x, b.projection_offsets));
  const bool coupled = system.coupling != nullptr;
  std::vector<double> squares(std::size_t{1} * x.blocks() *
                              Chunk::per_block(system.nodes->owned()));
  ensemble::for_each_chunk(x.blocks(), system.nodes->owned(), [&](const Chunk chunk) {
    const Index block = chunk.block;
    const StoreResidual<X> store{b.state[block],         b.adjoint[block],
                                 r.state()[block],       coupled ? r.adjoint()[block] : nullptr,
                                 squared_weights.data(), scale};
    squares[chunk.number] = sum(rows.for_each(chunk, std::identity(), store).squares);
  });
  if (system.parts().control) r.control = difference(b.control, rows.control_rows(), scale);
  return std::accumulate(squares.begin(), squares.end(), 0.0);
}

template <class Real>
void residual(const Operator<Real>& system, const Vector<Real>& b, Vector<Real>& x,
              const TermValues& amplitudes, std::span<const Index> rows, Vector<Real>& r) {
  const Product<Real, Real> product(system, x, amplitudes);
  const bool coupled = system.coupling != nullptr;
  const auto node_of = [rows](Index k) { return rows[k]; };
  ensemble::for_each_chunk(x.blocks(), count(rows), [&](const Chunk chunk) {
    const Lanes<Real>* f = b.state()[chunk.block];
    const Lanes<Real>* g = b.adjoint()[chunk.block];
    Lanes<Real>* state = r.state()[chunk.block];
    Lanes<Real>* adjoint = r.adjoint()[chunk.block];
    product.for_each(chunk, node_of, [=](Index i, const RowPair<Real>& row) {
      state[i] = f[i] - row.state;
      if (coupled) adjoint[i] = g[i] - row.adjoint;
    });
  });
  if (system.parts().control) r.control = difference(b.control, product.control_rows(), 1);
}

#define TUTTI_INSTANTIATE(Real)                                                                    \
  template TermValues projections(const parallel::NodeMap&, const Coupling&, const Field<Real>&);  \
  template NodalVector control_of(const parallel::NodeMap&, const Coupling&, const Vector<Real>&); \
  template void apply(const Operator<double>&, Vector<Real>&, Vector<Real>&);                      \
  template double residual(const Operator<double>&, const RightHandSide&, Vector<double>&,         \
                           std::span<const double>, double, Vector<Real>&);                        \
  template void residual(const Operator<Real>&, const Vector<Real>&, Vector<Real>&,                \
                         const TermValues&, std::span<const Index>, Vector<Real>&);
TUTTI_INSTANTIATE(float)
TUTTI_INSTANTIATE(double)
#undef TUTTI_INSTANTIATE

}  // namespace tutti::multigrid
