// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-line-layout.h"

#include "ns3/netmimo-config-error.h"

#include <cmath>

namespace ns3::netmimo
{

LineLayout::LineLayout(uint32_t cells, uint32_t bins, double spacingM)
    : Lattice(cells, bins, spacingM),
      m_spacingM(spacingM)
{
    Description line{{}, {}, 2, {{Point{0}, Point{spacingM}}}};
    for (uint32_t site = 0; site < cells; ++site)
    {
        line.sites.emplace_back(site * spacingM);
    }
    for (uint32_t bin = 0; bin < bins; ++bin)
    {
        line.binLocations.emplace_back((bin + 0.5) * spacingM / (2 * bins));
    }
    Describe(std::move(line));
}

Point
LineLayout::Wrap(Point displacement) const
{
    return {std::remainder(displacement.real(), GetNSites() * m_spacingM), displacement.imag()};
}

std::vector<Point>
LineLayout::GetPeriods() const
{
    return {GetNSites() * m_spacingM};
}

Point
LineLayout::GetPointInSector(double u, double /* v */) const
{
    return u * m_spacingM / 2;
}

bool
LineLayout::IsReuseFactor(uint32_t colours) const
{
    return colours >= 1;
}

bool
LineLayout::AllowsSeam() const
{
    return false;
}

std::vector<ReuseColour>
LineLayout::Colour(uint32_t frequencyReuse, uint32_t pilotReuse) const
{
    if (!IsReuseFactor(frequencyReuse) || !IsReuseFactor(pilotReuse))
    {
        Refuse("a reuse factor cannot be 0; use 1 for no reuse");
    }
    std::vector<ReuseColour> colours;
    for (uint32_t site = 0; site < GetNSites(); ++site)
    {
        colours.push_back({site % frequencyReuse, site / frequencyReuse % pilotReuse});
    }
    return colours;
}

} // namespace ns3::netmimo
