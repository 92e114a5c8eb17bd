// Refines one coarse element at a time, depth first, and turns back wherever no corner is ours. No
// mesh is made for the levels in between.

#include "mesh/refine.hpp"

#include <algorithm>
#include <limits>

#include "mesh/arrange.hpp"
#include "mesh/curve.hpp"
#include "mesh/geometry.hpp"
#include "parallel/numbering.hpp"

namespace tutti::mesh {
namespace {

/// The corners of a simplex and the midpoints between them.
enum Place { x0, x01, x1, x02, x12, x2, x03, x13, x23, x3, places };
using Child = std::array<Place, 4>;

/// By dimension. The order of the tetrahedra's corners is Bey's: with it, all the descendants of a
/// tetrahedron have one of three shapes.
constexpr std::array<std::array<Child, 8>, 4> children{
    {{{{x0}}},
     {{{x0, x01}, {x01, x1}}},
     {{{x0, x01, x02}, {x01, x1, x12}, {x02, x12, x2}, {x12, x02, x01}}},
     {{{x0, x01, x02, x03},
       {x01, x1, x12, x13},
       {x02, x12, x2, x23},
       {x03, x13, x23, x3},
       {x01, x02, x03, x13},
       {x01, x02, x12, x13},
       {x02, x03, x13, x23},
       {x02, x12, x13, x23}}}}};

struct Birth {
  int level;
  std::array<GlobalIndex, 2> parents;  ///< Unless the level is 0.
};

struct Corner {
  Point point;
  Barycentric position;
  GlobalIndex id;
  Birth birth;
  Index precedence;
  bool is_ours;
  Index node;  ///< In the mesh, or -1 until a simplex needs it.
};

using Corners = std::array<Corner*, 4>;

/// Orders a tetrahedron's corners so that the inner edge from x02 to x13 is the shortest of three.
void choose_diagonal(Corners& at) {
  const auto length = [](const Corners& order) {
    return squared_distance(midpoint(order[0]->point, order[2]->point),
                            midpoint(order[1]->point, order[3]->point));
  };
  const std::array<Corners, 2> others{{{at[0], at[2], at[1], at[3]}, {at[0], at[1], at[3], at[2]}}};
  for (const Corners& other : others) {
    if (length(other) < length(at)) at = other;
  }
}

class Refiner {
 public:
  Refiner(const CoarsePart& part, const FineNumbering& numbering, const Refinement& refinement)
      : part_(part), numbering_(numbering), refinement_(refinement), claims_(part.claims.size()) {
    for (const CoarsePart::Claim& claim : part.claims) claims_.insert(claim.node_id);
    mesh_.dimension = refinement.dimension;
    mesh_.cells.corners = refinement.dimension + 1;
    mesh_.facets.corners = refinement.dimension;
  }

  LocalMesh refine() && {
    refine_elements(part_.cells, part_.cell_entities, mesh_.cells);
    refine_elements(part_.facets, part_.facet_entities, mesh_.facets);
    mesh_.node_ids = nodes_.ids();

    std::vector<Index> order = picked(owned_, curve_order(picked(mesh_.points, owned_)));
    mesh_.owned_nodes = count(order);
    for (const Index node : order) add_ancestry(births_[node]);
    order.insert(order.end(), ghosts_.begin(), ghosts_.end());
    reorder_nodes(mesh_, order);
    mesh_.node_pieces = picked(mesh_.node_pieces, order);
    arrange_cells(mesh_);
    return std::move(mesh_);
  }

 private:
  /// The coarse element that is being refined.
  struct Seed {
    const CoarsePart::Element& element;
    std::span<const Index> entities;
    Simplices& output;
  };

  void refine_elements(const std::vector<CoarsePart::Element>& elements,
                       std::span<const Index> entities, Simplices& output) {
    const std::size_t stride = entities.empty() ? 0 : 1U << output.corners;
    std::array<Corner, 4> corners{};
    for (std::size_t index = 0; index < elements.size(); ++index) {
      const CoarsePart::Element& element = elements[index];
      Corners at{};
      for (int k = 0; k < output.corners; ++k) {
        const CoarsePart::Node& node = part_.nodes[element.nodes[k]];
        at[k] = &(corners[k] = {node.point, {}, node.id, {}, 0, false, -1});
        at[k]->position[k] = numbering_.intervals();
        look_up_claim(*at[k]);
      }
      if (output.corners == 4 && refinement_.levels > 0) choose_diagonal(at);
      descend({element, entities.subspan(index * stride, stride), output}, at, 0, element.detail);
    }
  }

  void look_up_claim(Corner& corner) const {
    const Index claim = claims_.find(corner.id);
    corner.precedence =
        claim < 0 ? std::numeric_limits<Index>::max() : part_.claims[claim].precedence;
    corner.is_ours = claim >= 0 && part_.claims[claim].is_ours != 0;
  }

  Corner between(const Seed& seed, const Corner& a, const Corner& b, int level) const {
    Corner middle = a.precedence < b.precedence ? a : b;
    middle.point = midpoint(a.point, b.point);
    for (int k = 0; k < 4; ++k) middle.position[k] = (a.position[k] + b.position[k]) / 2;
    middle.id = numbering_.id(seed.entities, middle.position);
    middle.birth = {level, {std::min(a.id, b.id), std::max(a.id, b.id)}};
    middle.node = -1;
    if (level <= refinement_.claim_level) look_up_claim(middle);
    return middle;
  }

  void descend(const Seed& seed, const Corners& at, int level, GlobalIndex id) {
    const int dimension = seed.output.corners - 1;
    const auto is_ours = [](const Corner* corner) { return corner != nullptr && corner->is_ours; };
    if (level >= refinement_.claim_level && std::none_of(at.begin(), at.end(), is_ours)) return;
    if (level == refinement_.levels) return add_simplex(seed, at, id);

    std::array<Corner, places> points;
    for (int b = 0, place = 0; b <= dimension; ++b) {
      for (int a = 0; a < b; ++a) points[place++] = between(seed, *at[a], *at[b], level + 1);
      points[place++] = *at[b];
    }
    for (int child = 0; child < 1 << dimension; ++child) {
      Corners next{};
      for (int k = 0; k <= dimension; ++k) next[k] = &points[children[dimension][child][k]];
      descend(seed, next, level + 1, (id << dimension) + child);
    }
  }

  void add_simplex(const Seed& seed, const Corners& at, GlobalIndex id) {
    for (int k = 0; k < seed.output.corners; ++k) {
      if (at[k]->node < 0) at[k]->node = add_node(*at[k], part_.nodes[seed.element.nodes[0]].piece);
      seed.output.nodes.push_back(at[k]->node);
    }
    seed.output.tags.push_back(seed.element.tag);
    if (&seed.output == &mesh_.cells) {
      mesh_.cell_ids.push_back(id);
    } else {
      mesh_.facet_is_interior.push_back(seed.element.detail != 0);
    }
  }

  Index add_node(const Corner& corner, Index piece) {
    const Index node = nodes_.insert(corner.id);
    if (node < count(mesh_.points)) return node;
    mesh_.points.push_back(corner.point);
    mesh_.node_pieces.push_back(piece);
    births_.push_back(corner.birth);
    (corner.is_ours ? owned_ : ghosts_).push_back(node);
    return node;
  }

  void add_ancestry(const Birth& birth) {
    Ancestry& ancestry = mesh_.ancestry;
    ancestry.depth.push_back(refinement_.levels - birth.level);
    if (birth.level > 0) {
      ancestry.parents.insert(ancestry.parents.end(), birth.parents.begin(), birth.parents.end());
      ancestry.weights.resize(ancestry.parents.size(), 0.5);
    }
    ancestry.starts.push_back(count(ancestry.parents));
  }

  const CoarsePart& part_;
  FineNumbering numbering_;
  Refinement refinement_;
  Numbering claims_;
  Numbering nodes_;
  std::vector<Birth> births_;
  std::vector<Index> owned_;
  std::vector<Index> ghosts_;
  LocalMesh mesh_;
};

}  // namespace

LocalMesh refine_part(const CoarsePart& part, const FineNumbering& numbering,
                      const Refinement& refinement) {
  return Refiner(part, numbering, refinement).refine();
}

}  // namespace tutti::mesh
