// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-lte-downlink.h"

#include "../../channel/netmimo-gain-meter.h"
#include "../../link/analysis/netmimo-power-budget.h"
#include "../netmimo-lte-checks.h"
#include "../netmimo-lte-hook.h"

#include "ns3/lte-ue-rrc.h"

#include <utility>

namespace ns3::netmimo
{

void
LteDownlink::TakeOver()
{
    LteDirection::TakeOver();
    for (size_t site = 0; site < m_cells.size(); ++site)
    {
        m_senders.emplace_back(m_cells[site], m_schedulers[site], m_carrier);
    }
}

double
LteDownlink::Admit(LteUeNetDevice& ue)
{
    for (const auto& [index, carrier] : ue.GetCcMap())
    {
        GetHook<LteUeReceiver>(*carrier->GetPhy());
    }
    m_receivers.emplace_back();
    return ue.GetPhy()->GetTxPower();
}

void
LteDownlink::FinishAdmission()
{
    // A user may end up in any cell that it hears within 6 dB of its best.
    const GainTable& gains = m_gains->GetGains();
    std::vector<uint32_t> candidates(m_cells.size());
    for (uint32_t user = 0; user < gains.GetNUsers(); ++user)
    {
        const double best = gains.Get(user, gains.FindStrongestSite(user));
        for (uint32_t site = 0; site < gains.GetNSites(); ++site)
        {
            candidates[site] += gains.Get(user, site) >= best / 4 ? 1 : 0;
        }
    }
    for (size_t site = 0; site < m_cells.size(); ++site)
    {
        MakeRoomForUsers(*m_cells[site].enb, candidates[site]);
    }
}

void
LteDownlink::FollowUsers()
{
    for (uint32_t user = 0; user < m_ues.size(); ++user)
    {
        const Ptr<LteUePhy> phy = m_attachments[user].phy;
        const auto receiver = phy ? phy->GetObject<LteUeReceiver>() : nullptr;
        if (const auto before = std::exchange(m_receivers[user], receiver); before != receiver)
        {
            if (before)
            {
                before->CountServer(-1);
            }
            if (receiver)
            {
                receiver->CountServer(1);
            }
        }
        if (receiver)
        {
            receiver->SetConnected(m_ues[user]->GetRrc()->GetState() >=
                                   LteUeRrc::CONNECTED_NORMALLY);
        }
    }
}

void
LteDownlink::FollowReceivers()
{
    for (uint32_t user = 0; user < m_ues.size(); ++user)
    {
        if (m_attachments[user].flow && FollowInterference(user, GetUserEnd(user)))
        {
            m_gains->GetMeter().SetInterference(user, GetInterference(user));
        }
    }
}

LteLinkLoss::End
LteDownlink::GetSiteEnd(size_t site) const
{
    const LteCell& cell = m_cells[site];
    return MakeEnd(*cell.GetPhy(Direction::DOWNLINK), cell.carrier->GetPhy()->GetTxPower());
}

LteLinkLoss::End
LteDownlink::GetUserEnd(uint32_t user) const
{
    const Ptr<LteUePhy> phy = GetUsualPhy(user);
    return MakeEnd(*phy->GetDlSpectrumPhy(), m_carrier.grid.GetNoiseDbm(phy->GetNoiseFigure()));
}

double
LteDownlink::GetPilotPower() const
{
    return settings.pilotPower > 0 ? settings.pilotPower : GetStudyPilotPower();
}

uint32_t
LteDownlink::GetMostGroups(uint32_t user, uint32_t groups) const
{
    // Three sites and a third of the band give at most 10 dB more than one site alone.
    constexpr double mostGain = 10;

    const GainTable& gains = m_gains->GetGains();
    const double best = gains.Get(user, gains.FindStrongestSite(user));
    const SystemModel& system = m_dispatcher->GetSystem();
    return mostGain * system.antennas * best < system.leastSinr ? 0 : groups;
}

std::vector<std::vector<double>>
LteDownlink::GetSitePowers(const std::vector<Transmission>& transmissions) const
{
    const uint32_t perGroup = m_carrier.groupSize * m_carrier.grid.blocksInTime;
    std::vector<std::vector<double>> powers(m_cells.size());
    PowerBudget budget(settings.antennas);
    for (const Transmission& transmission : transmissions)
    {
        std::vector<double> drawn(m_cells.size());
        budget.AddSitePowers(transmission, m_gains->GetGains(), drawn);
        for (size_t site = 0; site < m_cells.size(); ++site)
        {
            powers[site].insert(powers[site].end(),
                                transmission.blocks / perGroup,
                                drawn[site] / transmission.blocks);
        }
    }
    return powers;
}

void
LteDownlink::Send(Subframe& subframe)
{
    constexpr double subcarrierHz = 15e3;

    const auto powers = GetSitePowers(subframe.transmissions);
    std::vector<std::vector<const LteAttempt*>> attempts(m_cells.size());
    for (auto& [user, attempt] : subframe.attempts)
    {
        const size_t site = m_attachments[user].site;
        attempt.receiver = GetUserEnd(user);
        attempt.reception.rsrp = m_gains->GetGains().Get(user, site) *
                                 m_carrier.Spread(attempt.receiver.levelDbm) * subcarrierHz;
        attempts[site].push_back(&attempt);
    }
    for (size_t site = 0; site < m_cells.size(); ++site)
    {
        m_senders[site].Send(subframe.airAt, powers[site], attempts[site]);
    }
    for (auto& [user, attempt] : subframe.attempts)
    {
        m_receivers[user]->Expect(std::move(attempt), m_decoder);
    }
}

} // namespace ns3::netmimo
