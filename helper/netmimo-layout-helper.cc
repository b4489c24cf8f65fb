// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-layout-helper.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/netmimo-bounded-loss-model.h"
#include "ns3/netmimo-config-error.h"

namespace ns3::netmimo
{

namespace
{

Ptr<Node>
CreateNodeAt(Point position)
{
    const auto mobility = CreateObject<ConstantPositionMobilityModel>();
    mobility->SetPosition(ToVector(position));
    auto node = CreateObject<Node>();
    node->AggregateObject(mobility);
    return node;
}

} // namespace

LayoutHelper::LayoutHelper(Ptr<const Layout> layout, const Defaults& defaults)
    : m_layout(layout),
      m_defaults(defaults),
      m_uniform(CreateObject<UniformRandomVariable>())
{
}

NodeContainer
LayoutHelper::CreateSites() const
{
    NodeContainer sites;
    for (uint32_t site = 0; site < m_layout->GetNSites(); ++site)
    {
        sites.Add(CreateNodeAt(m_layout->GetSitePosition(site)));
    }
    return sites;
}

void
LayoutHelper::CheckPopulation(uint32_t usersPerCell) const
{
    const uint32_t most = MAX_USERS / m_layout->GetNSites();
    if (usersPerCell < 1 || usersPerCell > most)
    {
        Refuse("this layout cannot have ", usersPerCell, " users per cell; use 1 to ", most);
    }
}

NodeContainer
LayoutHelper::DropUsers(uint32_t usersPerCell) const
{
    CheckPopulation(usersPerCell);
    NodeContainer users;
    for (uint32_t cell = 0; cell < m_layout->GetNSites(); ++cell)
    {
        for (uint32_t user = 0; user < usersPerCell; ++user)
        {
            const double u = m_uniform->GetValue(0, 1);
            const double v = m_uniform->GetValue(0, 1);
            const uint32_t turn = m_uniform->GetInteger(0, m_layout->GetNTurns() - 1);
            users.Add(CreateNodeAt(m_layout->GetSitePosition(cell) +
                                   m_layout->Turn(m_layout->GetPointInSector(u, v), turn)));
        }
    }
    return users;
}

NodeContainer
LayoutHelper::PlaceUsersOnGrid(uint32_t usersPerCell) const
{
    CheckPopulation(usersPerCell);
    const uint64_t bins = m_layout->GetNBins();
    NodeContainer users;
    for (uint32_t cell = 0; cell < m_layout->GetNSites(); ++cell)
    {
        for (uint64_t user = 0; user < usersPerCell; ++user)
        {
            // Equal steps through the bins, and round the turns within each.
            const auto bin = static_cast<uint32_t>((2 * user + 1) * bins / (2 * usersPerCell));
            const auto turn = static_cast<uint32_t>(user % m_layout->GetNTurns());
            users.Add(CreateNodeAt(m_layout->GetPosition({cell, bin, turn})));
        }
    }
    return users;
}

int64_t
LayoutHelper::AssignStreams(int64_t stream)
{
    m_uniform->SetStream(stream);
    return 1;
}

Ptr<const Layout>
LayoutHelper::GetLayout() const
{
    return m_layout;
}

const LayoutHelper::Defaults&
LayoutHelper::GetDefaults() const
{
    return m_defaults;
}

HexLayoutHelper::HexLayoutHelper(uint32_t cells, uint32_t bins, double radiusM)
    : LayoutHelper(
          Create<HexLayout>(cells, bins, radiusM),
          {50, 84, BoundedLossModel::DEFAULT_BREAKPOINT_M, BoundedLossModel::DEFAULT_EXPONENT})
{
}

LineLayoutHelper::LineLayoutHelper(uint32_t cells, uint32_t bins, double spacingM)
    : LayoutHelper(Create<LineLayout>(cells, bins, spacingM), {30, 40, 50, 3.76})
{
}

} // namespace ns3::netmimo
