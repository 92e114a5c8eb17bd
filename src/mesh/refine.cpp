// Refines one coarse element at a time, depth first, and turns back wherever no corner is ours. No
// mesh is made for the levels in between.

#include "mesh/refine.hpp"

#include <algorithm>
#include <limits>

#include "mesh/geometry.hpp"
#include "mesh/part_collector.hpp"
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

struct Corner {
  Point point;
  Barycentric position;
  GlobalIndex id;
  GlobalIndex master_id;  ///< Its own, unless it is a periodic image.
  PartCollector::Birth birth;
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

/// The coarse element that is being refined.
struct Seed {
  const CoarsePart::Element& element;
  std::span<const Index> entities;
  Simplices& output;
  std::array<Index, 4> ids;  ///< Of its corners.
};

class Refiner {
 public:
  Refiner(const CoarsePart& part, const FineNumbering& numbering, const Refinement& refinement)
      : part_(part),
        numbering_(numbering),
        refinement_(refinement),
        claims_(part.claims.size()),
        found_(refinement.dimension, refinement.levels, refinement.tracing) {
    for (const CoarsePart::Claim& claim : part.claims) claims_.insert(claim.node_id);
  }

  LocalMesh refine() && {
    refine_elements(part_.cells, part_.cell_entities, found_.mesh.cells);
    refine_elements(part_.facets, part_.facet_entities, found_.mesh.facets);
    return std::move(found_).finish();
  }

 private:
  void refine_elements(const std::vector<CoarsePart::Element>& elements,
                       std::span<const Index> entities, Simplices& output) {
    const std::size_t stride = entities.empty() ? 0 : 1U << output.corners;
    std::array<Corner, 4> corners{};
    for (std::size_t index = 0; index < elements.size(); ++index) {
      Seed seed{elements[index], entities.subspan(index * stride, stride), output, {}};
      Corners at{};
      for (int k = 0; k < output.corners; ++k) {
        const CoarsePart::Node& node = part_.nodes[seed.element.nodes[k]];
        seed.ids[k] = node.id;
        at[k] = &(corners[k] = {node.point, {}, node.id, node.id, {}, 0, false, -1});
        at[k]->position[k] = numbering_.intervals();
        look_up_master(seed, *at[k]);
        look_up_claim(*at[k]);
      }
      if (output.corners == 4 && refinement_.levels > 0) choose_diagonal(at);
      descend(seed, at, 0, seed.element.detail);
    }
  }

  void look_up_master(const Seed& seed, Corner& corner) const {
    const auto master = find_master(part_.twins, seed.ids, corner.position, numbering_);
    corner.master_id = master ? master->id : corner.id;
  }

  void look_up_claim(Corner& corner) const {
    const Index claim = claims_.find(corner.master_id);
    corner.precedence =
        claim < 0 ? std::numeric_limits<Index>::max() : part_.claims[claim].precedence;
    corner.is_ours = claim >= 0 && part_.claims[claim].is_ours != 0;
  }

  Corner between(const Seed& seed, const Corner& a, const Corner& b, int level) const {
    Corner middle = a.precedence < b.precedence ? a : b;
    middle.point = midpoint(a.point, b.point);
    for (int k = 0; k < 4; ++k) middle.position[k] = (a.position[k] + b.position[k]) / 2;
    middle.id = numbering_.id(seed.entities, middle.position);
    look_up_master(seed, middle);
    middle.birth = {level,
                    {std::min(a.master_id, b.master_id), std::max(a.master_id, b.master_id)}};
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
      if (at[k]->node < 0) at[k]->node = add_corner(seed, *at[k]);
      seed.output.nodes.push_back(at[k]->node);
    }
    seed.output.tags.push_back(seed.element.tag);
    if (&seed.output == &found_.mesh.cells) {
      found_.mesh.cell_ids.push_back(id);
    } else {
      found_.mesh.facet_is_interior.push_back(seed.element.detail != 0);
    }
  }

  Index add_corner(const Seed& seed, const Corner& corner) {
    if (const Index known = found_.find(corner.id); known >= 0) return known;
    const Spot spot{corner.id, corner.point, blend_of(seed.ids, corner.position)};
    const Index piece = part_.nodes[seed.element.nodes[0]].piece;
    const auto master = find_master(part_.twins, seed.ids, corner.position, numbering_);
    return master ? found_.add_image(spot, piece, *master)
                  : found_.add_node(spot, piece, corner.birth, corner.is_ours);
  }

  const CoarsePart& part_;
  FineNumbering numbering_;
  Refinement refinement_;
  Numbering claims_;
  PartCollector found_;
};

}  // namespace

LocalMesh refine_part(const CoarsePart& part, const FineNumbering& numbering,
                      const Refinement& refinement) {
  return Refiner(part, numbering, refinement).refine();
}

}  // namespace tutti::mesh
