#include "ensemble/pattern.hpp"

#include "tutti/errors.hpp"

namespace tutti::ensemble {

Pattern::Pattern(std::vector<Index> row_starts, std::vector<Index> entry_columns, Storage storage)
    : starts(std::move(row_starts)), columns(std::move(entry_columns)), slots(columns.size()) {
  for (Index i = 0; i < rows(); ++i) {
    bool reads_ghost = false;
    for (Index e = starts[i]; e < starts[i + 1]; ++e) {
      const Index k = columns[e];
      const Index mirror = storage == Storage::symmetric && k < i ? find(k, i) : -1;
      slots[e] = mirror >= 0 ? slots[mirror] : slot_count++;
      reads_ghost = reads_ghost || k >= rows();
    }
    if (reads_ghost) border_rows.push_back(i);
  }
  if (slot_count > most_offset_rows) {
    throw InputError("a matrix has too many entries on one rank; use more space ranks");
  }
  links.resize(columns.size() + lookahead);
  for (Index e = 0; e < entries(); ++e) links[e] = {offset_of(columns[e]), offset_of(slots[e])};
}

}  // namespace tutti::ensemble
