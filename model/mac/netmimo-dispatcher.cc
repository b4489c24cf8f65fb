// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-dispatcher.h"

#include "../link/netmimo-ageing.h"

#include "ns3/object-factory.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::netmimo
{

Dispatcher::Dispatcher(TypeId schedulerType,
                       PlanKeeper keeper,
                       Ptr<RadioChannel> channel,
                       std::function<void(const Plan&)> onPlan)
    : m_keeper(std::move(keeper)),
      m_channel(channel),
      m_onPlan(std::move(onPlan))
{
    if (!schedulerType.IsChildOf(SlotScheduler::GetTypeId()) || !schedulerType.HasConstructor())
    {
        Refuse(schedulerType.GetName(),
               " is no slot scheduler; use one such as ns3::netmimo::MixedModeScheduler");
    }
    m_scheduler = ObjectFactory(schedulerType.GetName()).Create<SlotScheduler>();
}

std::vector<Transmission>
Dispatcher::Schedule(std::vector<uint32_t> demand, uint32_t blocks)
{
    if (std::all_of(demand.begin(), demand.end(), [](uint32_t wanted) { return wanted == 0; }))
    {
        return {};
    }
    m_channel->Update();
    const GainTable& gains = m_channel->GetGains();
    if (auto plan = m_keeper.Update(Simulator::Now(), demand, gains))
    {
        m_scheduler->SetPlan(std::move(*plan));
        m_onPlan(m_scheduler->GetPlan());
    }
    std::vector<Transmission> transmissions =
        m_scheduler->Schedule(std::move(demand), blocks, gains);
    const uint32_t blockLength = m_keeper.GetSystem().blockLength;
    const bool overfull = CountBlocks(transmissions) > blocks;
    for (Transmission& transmission : transmissions)
    {
        if (overfull || transmission.blocks == 0 || transmission.trainings == 0 ||
            transmission.CountPilotSymbols() >= blockLength)
        {
            Refuse("the scheduler overfilled a slot; use at most ",
                   blocks,
                   " blocks, each with at least one training and fewer than ",
                   blockLength,
                   " pilot symbols in all");
        }
        Age(transmission, gains, blockLength);
    }
    return transmissions;
}

Ptr<SlotScheduler>
Dispatcher::GetScheduler() const
{
    return m_scheduler;
}

bool
Dispatcher::HasPlan() const
{
    return !m_scheduler->GetPlan().users.empty();
}

const Plan&
Dispatcher::GetPlan()
{
    if (HasPlan())
    {
        return m_scheduler->GetPlan();
    }
    if (!m_preview || m_preview->first != m_channel->GetGains().GetRevision())
    {
        m_preview = {m_channel->GetGains().GetRevision(), m_keeper.Preview(m_channel->GetGains())};
    }
    return m_preview->second;
}

} // namespace ns3::netmimo
