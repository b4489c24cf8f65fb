// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_CENTRAL_MAC_H
#define NETMIMO_CENTRAL_MAC_H

#include "ns3/netmimo-counters.h"
#include "ns3/netmimo-slot-scheduler.h"
#include "ns3/netmimo-tdd-phy.h"
#include "ns3/queue-size.h"

#include <memory>

namespace ns3::netmimo
{

class Bearer;

/**
 * The MAC of one network: a queue per user, one scheduler for all sites, and the accounts.
 *
 * The backhaul is ideal, so a packet is at every site as soon as it is queued.
 */
class CentralMac : public Object
{
  public:
    /// Stands for a packet that belongs to no user.
    static constexpr uint32_t NO_USER = std::numeric_limits<uint32_t>::max();

    /// Gets a packet and its EtherType.
    using ReceiveCallback = Callback<void, Ptr<Packet>, uint16_t>;

    /// \return the object TypeId
    static TypeId GetTypeId();

    CentralMac();
    ~CentralMac() override;

    /// Take charge of a PHY and serve the users of a channel by a plan that was made for them.
    void Attach(Ptr<TddPhy> phy, Ptr<RadioChannel> channel, Plan plan);

    /// Say where a user's packets go once they have crossed the link.
    void SetReceiveCallback(uint32_t user, ReceiveCallback receive);

    /// Queue a packet for a user. \return false if it was dropped
    bool Enqueue(uint32_t user, Ptr<const Packet> packet, uint16_t protocol);

    /// Account for a packet that a device cannot send to or from a user, or NO_USER.
    void Reject(uint32_t user, Ptr<const Packet> packet, DropReason reason);

    /// \return the PHY
    Ptr<TddPhy> GetPhy() const;
    /// \return the plan
    const Plan& GetPlan() const;
    /// \return the accounts of a user, since time zero
    UserCounters GetCounters(uint32_t user) const;
    /// \return the accounts of all packets, those of no user included
    PacketCounters GetPacketCounters() const;

    /// Signature of the Drop trace source; nodeId is the user's, or NO_USER.
    using DropCallback = void (*)(Ptr<const Packet> packet, uint32_t nodeId, DropReason reason);

  private:
    /// The state of one user.
    struct User
    {
        std::unique_ptr<Bearer> bearer; //!< Made for the first packet
        ReceiveCallback receive;        //!< Its device
        UserCounters counters;          //!< All but the queued packets
        double bitsPerBlock{0};         //!< What one block is expected to carry
        double creditBits{0};           //!< Capacity too small to use, carried to the next slot
    };

    void DoInitialize() override;
    void DoDispose() override;

    /// \return the user's bearer
    Bearer& GetBearer(uint32_t user);
    /// Count and trace the loss of a packet that was counted as offered.
    void Drop(uint32_t user, Ptr<const Packet> packet, DropReason reason);
    /// \return the packet counters of a user or of NO_USER
    PacketCounters& GetAccount(uint32_t user);

    /// See TddPhy::MacCallbacks. \return the slot's transmissions
    std::vector<Transmission> Schedule(uint32_t blocks);
    /// See TddPhy::MacCallbacks.
    void Fill(TransportBlock& transportBlock);
    /// See TddPhy::MacCallbacks.
    void Receive(const TransportBlock& transportBlock, bool decoded);

    TypeId m_schedulerType;  //!< SchedulerType
    QueueSize m_queueSize;   //!< QueueSize
    bool m_saturated{false}; //!< Saturated

    Ptr<SlotScheduler> m_scheduler; //!< Holds the plan
    Ptr<TddPhy> m_phy;              //!< The layer below
    std::vector<User> m_users;      //!< By index
    PacketCounters m_ofNoUser;      //!< Packets that named no user

    TracedCallback<Ptr<const Packet>, uint32_t, DropReason> m_dropTrace; //!< Drop
};

} // namespace ns3::netmimo

#endif // NETMIMO_CENTRAL_MAC_H
