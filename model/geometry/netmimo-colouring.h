// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_COLOURING_H
#define NETMIMO_COLOURING_H

#include "netmimo-delaunay.h"

#include <functional>

namespace ns3::netmimo
{

/**
 * Colour a complete graph so that the edges between like colours weigh little. A fixed number of
 * colours cannot always part all neighbours, so the heaviest edges are parted first.
 *
 * \param vertices their number
 * \param colours their number
 * \param weightOf the symmetric weight of the edge between two different vertices
 * \return each vertex's colour; no single vertex could lower the weight by changing its own
 */
std::vector<uint32_t> ColourGraph(size_t vertices,
                                  uint32_t colours,
                                  const std::function<double(size_t, size_t)>& weightOf);

/// Groups of sites that have no site in common.
using Layer = std::vector<std::vector<uint32_t>>;

/**
 * Colour the triangles so that those with a common site differ, one colour at a time. Each colour
 * is then filled up with triangles that have another one already, and last with pairs, so that few
 * sites idle. Without triangles the pairs take their place.
 *
 * \param neighbours the triangles and pairs
 * \param sites their number
 * \return the colours: three or two to a pattern, and patterns until each has one, at most three
 */
std::vector<Layer> PackClusters(const Neighbourhood& neighbours, uint32_t sites);

} // namespace ns3::netmimo

#endif // NETMIMO_COLOURING_H
