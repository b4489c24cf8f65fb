// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-mac-direction.h"

#include "ns3/log.h"
#include "ns3/netmimo-notice.h"

#include <algorithm>
#include <map>

namespace ns3::netmimo
{

NS_LOG_COMPONENT_DEFINE("NetMimoCentralMac");

MacDirection::MacDirection(Common common, LinkSettings settings, Dispatcher itsDispatcher)
    : dispatcher(std::move(itsDispatcher)),
      m_common(std::move(common)),
      m_settings(std::move(settings)),
      m_uplinkControl(dispatcher.GetSystem())
{
}

void
MacDirection::AdmitUsers()
{
    while (m_links.size() < m_common.channel->GetUsers().GetN())
    {
        m_links.emplace_back(m_settings, m_links.size());
    }
    m_ports.resize(m_links.size());
}

LinkCounters
MacDirection::GetCounters(uint32_t user) const
{
    if (user == CentralMac::NO_USER)
    {
        return m_ofNoUser;
    }
    const HarqLink& link = m_links.at(user);
    LinkCounters counters = link.counters;
    for (uint32_t bearer = 0; bearer < link.bearers.queues.size(); ++bearer)
    {
        counters += link.bearers.GetCounters(bearer);
    }
    return counters;
}

LinkCounters&
MacDirection::GetAccounts(uint32_t user, uint32_t bearer)
{
    return user == CentralMac::NO_USER ? m_ofNoUser : m_links[user].bearers.queues[bearer].counters;
}

bool
MacDirection::HasHadPackets() const
{
    return std::any_of(m_links.begin(), m_links.end(), [](const HarqLink& link) {
        const auto& queues = link.bearers.queues;
        return std::any_of(queues.begin(), queues.end(), std::mem_fn(&BearerSet::Queue::receiver));
    });
}

void
MacDirection::NoteUnusedBearers() const
{
    std::map<std::string, bool> used;
    for (const HarqLink& link : m_links)
    {
        for (size_t index = 1; index < link.bearers.queues.size(); ++index)
        {
            const BearerSet::Queue& queue = link.bearers.queues[index];
            used[queue.bearer.name] |= queue.receiver != nullptr;
        }
    }
    for (const auto& [name, isUsed] : used)
    {
        if (!isUsed)
        {
            Note("no packet has taken the bearer '",
                 name,
                 "'; give packets four times its DSCP as their TOS, or its socket priority, which "
                 "routers replace by one that follows the TOS");
        }
    }
}

void
MacDirection::CreateSender(uint32_t user, uint32_t bearer)
{
    const auto deliver = [this, user, bearer](const Frame& frame, const Time& delay) {
        LinkCounters& counters = GetAccounts(user, bearer);
        const Time& budget = GetBearers(user).queues[bearer].meter.qos.delayBudget;
        ++counters.packets.delivered;
        counters.deliveredBytes += frame.packet->GetSize();
        counters.delays.Add(delay);
        counters.latePackets += budget.IsStrictlyPositive() && delay > budget ? 1 : 0;
        opposite->GetPort(user).receive(user, frame);
    };
    const auto lose = [this, user, bearer](const Frame& frame) {
        Drop(user, bearer, frame.packet, DropReason::BLOCK_ERROR);
    };
    auto& sender = GetBearers(user).queues[bearer].sender;
    sender = std::make_unique<RlcEndpoint>(
        m_common.acknowledged,
        RlcEndpoint::Callbacks{deliver, lose, [this] { m_common.phy.Wake(); }});
    opposite->GetBearers(user).queues[bearer].receiver = sender.get();
}

bool
MacDirection::HasRoom(const RlcEndpoint* sender, uint32_t bytes) const
{
    const bool inPackets = m_common.queueSize.GetUnit() == QueueSizeUnit::PACKETS;
    const uint64_t waiting = sender == nullptr ? 0
                             : inPackets       ? sender->GetNWaiting()
                                               : sender->GetWaitingBytes();
    return waiting + (inPackets ? 1 : bytes) <= m_common.queueSize.GetValue();
}

bool
MacDirection::IsFull(uint32_t user, uint32_t bytes) const
{
    const auto& queues = m_links.at(user).bearers.queues;
    return std::any_of(queues.begin(), queues.end(), [&](const BearerSet::Queue& queue) {
        return queue.sender && queue.sender->GetNWaiting() > 0 &&
               !HasRoom(queue.sender.get(), bytes);
    });
}

bool
MacDirection::Enqueue(uint32_t user, const Frame& frame)
{
    const uint32_t bearer = GetBearers(user).Classify(frame, m_settings.direction);
    BearerSet::Queue& queue = GetBearers(user).queues[bearer];
    const bool hasSlots = m_common.phy.HasSlotsFor(m_settings.direction);
    if (!hasSlots || !HasRoom(queue.sender.get(), frame.packet->GetSize()))
    {
        Reject(user, frame, hasSlots ? DropReason::QUEUE_FULL : DropReason::NO_SLOT);
        return false;
    }
    if (!queue.sender)
    {
        CreateSender(user, bearer);
        opposite->CreateSender(user, bearer);
        queue.sender->SetPeer(queue.receiver);
        queue.receiver->SetPeer(queue.sender.get());
    }
    ++queue.counters.packets.offered;
    queue.sender->Enqueue(frame);
    m_common.phy.Wake();
    return true;
}

void
MacDirection::Reject(uint32_t user, const Frame& frame, DropReason reason)
{
    const uint32_t bearer =
        user == CentralMac::NO_USER ? 0 : GetBearers(user).Classify(frame, m_settings.direction);
    ++GetAccounts(user, bearer).packets.offered;
    Drop(user, bearer, frame.packet, reason);
}

void
MacDirection::Drop(uint32_t user, uint32_t bearer, Ptr<const Packet> packet, DropReason reason)
{
    const bool ofUser = user != CentralMac::NO_USER;
    NS_LOG_INFO("dropping packet " << packet->GetUid()
                                   << (ofUser ? Concatenate(" of user ", user) : "") << ": "
                                   << reason);
    ++GetAccounts(user, bearer).packets.dropped[reason];
    m_common.dropTrace(packet,
                       ofUser ? m_common.channel->GetUsers().Get(user)->GetId() : user,
                       reason);
}

std::vector<Transmission>
MacDirection::Schedule(uint32_t blocks)
{
    m_flows.clear();
    for (HarqLink& link : m_links)
    {
        FlowState& flow =
            m_flows.emplace_back(link.Describe(blocks * m_common.phy.GetMostStreams()));
        if (flow.demand > 0 && m_settings.direction == Direction::UPLINK)
        {
            m_common.channel->Update();
            flow.demand = std::min(flow.demand,
                                   m_uplinkControl.GetMostBlocks(dispatcher.GetGains(), flow.user));
        }
    }
    return dispatcher.Schedule(m_flows, blocks);
}

bool
MacDirection::IsBusy()
{
    return std::any_of(m_links.begin(), m_links.end(), std::mem_fn(&HarqLink::IsBusy));
}

std::vector<Ptr<TransportBlock>>
MacDirection::Fill(const std::vector<Transmission>& transmissions, const std::vector<Grant>& grants)
{
    if (m_settings.direction == Direction::UPLINK && !m_settings.model->IsIdeal())
    {
        m_uplinkControl.Learn(transmissions, grants, dispatcher.GetGains());
    }
    std::vector<Ptr<TransportBlock>> sent;
    for (const Grant& grant : grants)
    {
        if (grant.blocks.empty())
        {
            continue;
        }
        const size_t first = sent.size();
        m_links[grant.user].Fill(grant, sent);
        for (size_t index = first; index < sent.size(); ++index)
        {
            sent[index]->onlyFiller = !MayHavePackets(grant.user);
        }
        NotifyDrained(grant.user);
    }
    return sent;
}

void
MacDirection::Receive(Ptr<TransportBlock> transportBlock, bool decoded)
{
    const uint32_t user = transportBlock->user;
    m_links[user].Receive(transportBlock, decoded);
    if (!decoded) // A bearer that gives up empties its queue.
    {
        NotifyDrained(user);
    }
}

bool
MacDirection::MayHavePackets(uint32_t user) const
{
    const auto& queues = m_links[user].bearers.queues;
    return queues.size() > 1 || queues[0].sender;
}

void
MacDirection::NotifyDrained(uint32_t user)
{
    if (MayHavePackets(user))
    {
        GetPort(user).drained(user);
    }
}

} // namespace ns3::netmimo
