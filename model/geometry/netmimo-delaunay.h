// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_DELAUNAY_H
#define NETMIMO_DELAUNAY_H

#include "ns3/netmimo-layout.h"

namespace ns3::netmimo
{

/// Indices of points that are all neighbours of each other, in ascending order.
struct Clique
{
    std::vector<uint32_t> members; //!< Two or three
    double longestSideM;           //!< With wrap-around
};

/// Who is next to whom.
struct Neighbourhood
{
    std::vector<Clique> pairs;     //!< The edges
    std::vector<Clique> triangles; //!< None if the points lie along a line
};

/**
 * The Delaunay triangulation, without the slivers that close its hull or that join points along a
 * road: a triangle with an angle above 120 degrees is left out, and so is its longest side.
 *
 * \param points within one period of each other
 * \param shifts the wrap-around images to consider, zero first
 * \return each pair and triangle once, the most compact first
 */
Neighbourhood Triangulate(const std::vector<Point>& points, const std::vector<Point>& shifts);

} // namespace ns3::netmimo

#endif // NETMIMO_DELAUNAY_H
