// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-central-mac.h"

#include "../netmimo-attributes.h"
#include "netmimo-bearer.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/object-factory.h"
#include "ns3/pointer.h"
#include "ns3/string.h"

#include <cmath>

namespace ns3::netmimo
{

NS_LOG_COMPONENT_DEFINE("NetMimoCentralMac");
NS_OBJECT_ENSURE_REGISTERED(CentralMac);

TypeId
CentralMac::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::netmimo::CentralMac")
            .SetParent<Object>()
            .SetGroupName("NetMimo")
            .AddConstructor<CentralMac>()
            // A type, not a pointer: a pointer's default would be one object for all networks.
            .AddAttribute("SchedulerType",
                          "The subclass of SlotScheduler to use.",
                          AT_CREATION,
                          StringValue("ns3::netmimo::MixedModeScheduler"),
                          MakeTypeIdAccessor(&CentralMac::m_schedulerType),
                          MakeTypeIdChecker())
            .AddAttribute("Scheduler",
                          "The scheduler in use.",
                          TypeId::ATTR_GET,
                          PointerValue(),
                          MakePointerAccessor(&CentralMac::m_scheduler),
                          MakePointerChecker<SlotScheduler>())
            .AddAttribute("QueueSize",
                          "Limit of each user's queue, in bytes or packets.",
                          QueueSizeValue(QueueSize("1MB")),
                          MakeQueueSizeAccessor(&CentralMac::m_queueSize),
                          MakeQueueSizeChecker())
            .AddAttribute("Saturated",
                          "Treat every user as backlogged, and fill what its packets leave of a "
                          "transport block with filler that counts as delivered.",
                          AT_CREATION,
                          BooleanValue(false),
                          MakeBooleanAccessor(&CentralMac::m_saturated),
                          MakeBooleanChecker())
            .AddTraceSource("Drop",
                            "A packet will not be delivered.",
                            MakeTraceSourceAccessor(&CentralMac::m_dropTrace),
                            "ns3::netmimo::CentralMac::DropCallback");
    return tid;
}

CentralMac::CentralMac() = default;
CentralMac::~CentralMac() = default;

void
CentralMac::Attach(Ptr<TddPhy> phy, Ptr<RadioChannel> channel, Plan plan)
{
    if (!m_schedulerType.IsChildOf(SlotScheduler::GetTypeId()) || !m_schedulerType.HasConstructor())
    {
        Refuse(m_schedulerType.GetName(),
               " is no slot scheduler; use one such as ns3::netmimo::MixedModeScheduler");
    }
    m_phy = phy;
    phy->Attach(channel,
                {MakeCallback(&CentralMac::Schedule, this),
                 MakeCallback(&CentralMac::Fill, this),
                 MakeCallback(&CentralMac::Receive, this)});

    m_users.resize(plan.users.size());
    for (size_t user = 0; user < m_users.size(); ++user)
    {
        const BinPlan& bin = plan.bins[plan.users[user].place.bin];
        m_users[user].bitsPerBlock = bin.rate.network * phy->GetBlockLength() *
                                     plan.modes[bin.mode].scheme.frequencyReuse / bin.load;
    }
    m_scheduler = ObjectFactory(m_schedulerType.GetName()).Create<SlotScheduler>();
    m_scheduler->SetPlan(std::move(plan));
}

void
CentralMac::DoInitialize()
{
    if (m_saturated)
    {
        m_phy->Wake();
    }
    Object::DoInitialize();
}

void
CentralMac::DoDispose()
{
    m_users.clear();
    if (m_phy)
    {
        m_phy->Dispose();
    }
    m_phy = nullptr;
    m_scheduler = nullptr;
    Object::DoDispose();
}

void
CentralMac::SetReceiveCallback(uint32_t user, ReceiveCallback receive)
{
    m_users.at(user).receive = std::move(receive);
}

Ptr<TddPhy>
CentralMac::GetPhy() const
{
    return m_phy;
}

const Plan&
CentralMac::GetPlan() const
{
    return m_scheduler->GetPlan();
}

UserCounters
CentralMac::GetCounters(uint32_t user) const
{
    const User& state = m_users.at(user);
    UserCounters counters = state.counters;
    counters.packets.queued = state.bearer ? state.bearer->GetNOutstanding() : 0;
    return counters;
}

PacketCounters
CentralMac::GetPacketCounters() const
{
    PacketCounters sum = m_ofNoUser;
    for (uint32_t user = 0; user < m_users.size(); ++user)
    {
        sum += GetCounters(user).packets;
    }
    return sum;
}

PacketCounters&
CentralMac::GetAccount(uint32_t user)
{
    return user == NO_USER ? m_ofNoUser : m_users.at(user).counters.packets;
}

Bearer&
CentralMac::GetBearer(uint32_t user)
{
    User& state = m_users.at(user);
    if (!state.bearer)
    {
        state.bearer = std::make_unique<Bearer>(
            [&state](Ptr<Packet> packet, uint16_t protocol) {
                ++state.counters.packets.delivered;
                state.counters.deliveredBytes += packet->GetSize();
                state.receive(packet, protocol);
            },
            [this, user](Ptr<const Packet> lost) { Drop(user, lost, DropReason::BLOCK_ERROR); });
    }
    return *state.bearer;
}

bool
CentralMac::Enqueue(uint32_t user, Ptr<const Packet> packet, uint16_t protocol)
{
    Bearer& bearer = GetBearer(user);
    const uint64_t needed = m_queueSize.GetUnit() == QueueSizeUnit::PACKETS
                                ? bearer.GetNWaiting() + 1
                                : bearer.GetWaitingBytes() + packet->GetSize();
    if (needed > m_queueSize.GetValue())
    {
        Reject(user, packet, DropReason::QUEUE_FULL);
        return false;
    }
    ++GetAccount(user).offered;
    bearer.Enqueue(packet, protocol);
    m_phy->Wake();
    return true;
}

void
CentralMac::Reject(uint32_t user, Ptr<const Packet> packet, DropReason reason)
{
    ++GetAccount(user).offered;
    Drop(user, packet, reason);
}

void
CentralMac::Drop(uint32_t user, Ptr<const Packet> packet, DropReason reason)
{
    NS_LOG_INFO("dropping packet " << packet->GetUid() << ": " << reason);
    ++GetAccount(user).dropped[reason];
    const auto& users = m_phy->GetChannel()->GetUsers();
    m_dropTrace(packet, user == NO_USER ? NO_USER : users.Get(user)->GetId(), reason);
}

std::vector<Transmission>
CentralMac::Schedule(uint32_t blocks)
{
    std::vector<uint32_t> demand(m_users.size(), m_saturated ? blocks : 0);
    for (size_t user = 0; user < m_users.size() && !m_saturated; ++user)
    {
        const User& state = m_users[user];
        if (const uint64_t bytes = state.bearer ? state.bearer->GetBacklogBytes() : 0; bytes > 0)
        {
            const double wanted = std::ceil(8.0 * bytes / state.bitsPerBlock);
            demand[user] = wanted < blocks ? static_cast<uint32_t>(wanted) : blocks;
        }
    }
    return m_scheduler->Schedule(std::move(demand), blocks);
}

void
CentralMac::Fill(TransportBlock& transportBlock)
{
    User& state = m_users[transportBlock.user];
    state.counters.blocks += transportBlock.blocks;
    state.counters.sinrSum += transportBlock.sinrSum;
    state.bitsPerBlock =
        (state.bitsPerBlock + transportBlock.capacityBits / transportBlock.blocks) / 2;

    const double bits = transportBlock.capacityBits + state.creditBits;
    if (!(bits / 8 < std::numeric_limits<uint32_t>::max()))
    {
        Refuse("a transport block would exceed 4 GB; use a smaller Bandwidth or BlockLength");
    }
    const auto bytes = static_cast<uint32_t>(bits / 8);
    const uint32_t used = state.bearer ? state.bearer->Send(bytes, transportBlock.pdus) : 0;
    transportBlock.fillerBytes = m_saturated ? bytes - used : 0;

    // A code may span slots. Without the credit a weak user would lose much to whole bytes, and
    // one whose blocks cannot hold an RLC header would get nothing.
    const bool backlogged = m_saturated || (state.bearer && state.bearer->GetBacklogBytes() > 0);
    state.creditBits = backlogged ? bits - 8.0 * (used + transportBlock.fillerBytes) : 0;
}

void
CentralMac::Receive(const TransportBlock& transportBlock, bool decoded)
{
    User& state = m_users[transportBlock.user];
    ++state.counters.transportBlocks;
    if (!decoded)
    {
        ++state.counters.transportBlockErrors;
        return;
    }
    state.counters.deliveredBytes += transportBlock.fillerBytes;
    for (const auto& pdu : transportBlock.pdus)
    {
        state.bearer->Receive(pdu);
    }
}

} // namespace ns3::netmimo
