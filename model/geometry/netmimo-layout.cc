// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-layout.h"

#include "ns3/netmimo-config-error.h"

#include <cmath>
#include <limits>

namespace ns3::netmimo
{

Point
ToPoint(const Vector& position)
{
    return {position.x, position.y};
}

Vector
ToVector(Point point)
{
    return {point.real(), point.imag(), 0};
}

Layout::Layout(uint32_t cells, uint32_t bins, double spacingM)
{
    if (cells < 1 || cells > MAX_CELLS)
    {
        Refuse("a layout cannot have ", cells, " cells; use 1 to ", MAX_CELLS);
    }
    if (bins < 1 || bins > MAX_BINS)
    {
        Refuse("a layout cannot have ", bins, " bins; use 1 to ", MAX_BINS);
    }
    if (!(spacingM >= 1 && spacingM <= 1e6))
    {
        Refuse("a cell size of ", spacingM, " m is out of range; use 1 to 1000000 m");
    }
}

void
Layout::Describe(Description description)
{
    m_description = std::move(description);
    for (uint32_t turn = 0; turn < GetNTurns(); ++turn)
    {
        // sin(pi) is not quite zero, which would lift the line's users off the line.
        const bool halfCircle = 2 * turn == GetNTurns();
        m_rotations.push_back(halfCircle ? -1.0 : std::polar(1.0, 2 * M_PI * turn / GetNTurns()));
    }
}

uint32_t
Layout::GetNSites() const
{
    return m_description.sites.size();
}

Point
Layout::GetSitePosition(uint32_t site) const
{
    return m_description.sites.at(site);
}

uint32_t
Layout::FindNearestSite(Point position) const
{
    uint32_t nearest = 0;
    double least = std::numeric_limits<double>::infinity();
    for (uint32_t site = 0; site < GetNSites(); ++site)
    {
        const double squaredDistance = std::norm(Wrap(position - m_description.sites[site]));
        if (squaredDistance < least)
        {
            least = squaredDistance;
            nearest = site;
        }
    }
    return nearest;
}

uint32_t
Layout::GetNBins() const
{
    return m_description.binLocations.size();
}

Point
Layout::GetBinLocation(uint32_t bin) const
{
    return m_description.binLocations.at(bin);
}

uint32_t
Layout::GetNTurns() const
{
    return m_description.turns;
}

Point
Layout::Turn(Point offset, uint32_t turn) const
{
    return offset * m_rotations.at(turn);
}

Point
Layout::GetPosition(const Place& place) const
{
    return GetSitePosition(place.cell) + Turn(GetBinLocation(place.bin), place.turn);
}

Place
Layout::Classify(Point position) const
{
    Place nearest{FindNearestSite(position), 0, 0};
    const Point offset = Wrap(position - GetSitePosition(nearest.cell));
    double least = std::numeric_limits<double>::infinity();
    for (uint32_t bin = 0; bin < GetNBins(); ++bin)
    {
        for (uint32_t turn = 0; turn < GetNTurns(); ++turn)
        {
            const double squaredDistance = std::norm(offset - Turn(GetBinLocation(bin), turn));
            if (squaredDistance < least)
            {
                least = squaredDistance;
                nearest.bin = bin;
                nearest.turn = turn;
            }
        }
    }
    return nearest;
}

bool
Layout::HasSeam(uint32_t colours) const
{
    return GetNSites() % colours != 0;
}

uint32_t
Layout::GetJointClusterSize() const
{
    return m_description.jointClusters.front().size();
}

const std::vector<ClusterShape>&
Layout::GetJointClusterShapes() const
{
    return m_description.jointClusters;
}

} // namespace ns3::netmimo
