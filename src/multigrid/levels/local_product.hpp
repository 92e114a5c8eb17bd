#pragma once

#include "multigrid/levels/transfer.hpp"

// What a rank's own fine rows contribute to PᵀAP. Nothing here communicates.
namespace tutti::multigrid {

/// The pattern of the coarse rows in [first, end), with the columns that `extra` adds to each.
/// Earlier rows are empty.
ensemble::Pattern product_pattern(const Transfer& transfer, const ensemble::Pattern& fine,
                                  Index first, Index end, Index column_count,
                                  const std::vector<std::vector<Index>>& extra = {});

/// Adds the products of `blocks` matrices to those entries that `to` stores. A value is a double or
/// the lanes of a block, which may have weights of their own.
template <class Value>
void add_local_products(const Transfer& transfer, const ensemble::Pattern& from, const Value* fine,
                        const ensemble::Pattern& to, Value* coarse, Index blocks,
                        const OwnWeights* own);

}  // namespace tutti::multigrid
