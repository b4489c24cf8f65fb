// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_MAC_DIRECTION_H
#define NETMIMO_MAC_DIRECTION_H

#include "netmimo-central-mac.h"
#include "netmimo-harq-link.h"
#include "scheduling/netmimo-dispatcher.h"
#include "scheduling/netmimo-uplink-control.h"

#include <deque>

namespace ns3::netmimo
{

/// One direction of a CentralMac: every user's queue and link, their scheduler, and their accounts.
class MacDirection : public PhyClient
{
  public:
    /// What the two directions share with their CentralMac, which outlives them.
    struct Common
    {
        TddPhy& phy;                //!< The layer below
        Ptr<RadioChannel> channel;  //!< Has the users
        const QueueSize& queueSize; //!< QueueSize
        bool acknowledged;          //!< RLC AM rather than UM
        const TracedCallback<Ptr<const Packet>, uint32_t, DropReason>& dropTrace; //!< Drop
    };

    /// How the MAC calls a device. The first argument is the user at one end of the link.
    struct Port
    {
        Callback<void, uint32_t, const Frame&> receive; //!< A frame has crossed the link
        Callback<void, uint32_t> drained;               //!< The queue towards it has shrunk
    };

    MacDirection(Common common, LinkSettings settings, Dispatcher dispatcher);

    /// Connect the device that sends in this direction: that of a user, or for NO_USER the
    /// gateway's.
    void SetPort(uint32_t user, const Port& port)
    {
        m_ports.at(user == CentralMac::NO_USER ? 0 : user) = port;
    }

    /// Make links for the users that the channel has gained.
    void AdmitUsers();

    /// \return the bearers of a user
    BearerSet& GetBearers(uint32_t user)
    {
        return m_links.at(user).bearers;
    }

    /// Queue a frame to or from a user. \return false if it was dropped
    bool Enqueue(uint32_t user, const Frame& frame);

    /// Account for a frame that a device cannot send to or from a user, or NO_USER.
    void Reject(uint32_t user, const Frame& frame, DropReason reason);

    /// \return whether one of a user's queues has packets waiting, and no room for another of this
    /// size
    bool IsFull(uint32_t user, uint32_t bytes) const;

    /// \return the accounts of a user or of NO_USER
    LinkCounters GetCounters(uint32_t user) const;

    /// \return whether any packet has been queued, in either direction
    bool HasHadPackets() const;

    /// Give notice of the bearers that no packet has taken, for any user in either direction.
    void NoteUnusedBearers() const;

    Dispatcher dispatcher;           //!< Schedules the slots
    MacDirection* opposite{nullptr}; //!< The other direction

  private:
    std::vector<Transmission> Schedule(uint32_t blocks) override;
    bool IsBusy() override;
    std::vector<Ptr<TransportBlock>> Fill(const std::vector<Transmission>& transmissions,
                                          const std::vector<Grant>& grants) override;
    void Receive(Ptr<TransportBlock> transportBlock, bool decoded) override;

    /// \return the device that sends on a user's link
    const Port& GetPort(uint32_t user) const
    {
        return m_ports[m_settings.direction == Direction::DOWNLINK ? 0 : user];
    }

    /// Make the sending end of a user's bearer. Saturated runs with many users never need one.
    void CreateSender(uint32_t user, uint32_t bearer);

    /// \return whether a bearer's queue has room for a packet of this size
    bool HasRoom(const RlcEndpoint* sender, uint32_t bytes) const;

    /// Count and trace the loss of a packet that was counted as offered.
    void Drop(uint32_t user, uint32_t bearer, Ptr<const Packet> packet, DropReason reason);

    /// \return the accounts of the packets of a bearer, or of NO_USER
    LinkCounters& GetAccounts(uint32_t user, uint32_t bearer);

    /// \return false if a user's link has never had a packet or a bearer of its own
    bool MayHavePackets(uint32_t user) const;

    /// Tell a user's sending device that its queues may have shrunk.
    void NotifyDrained(uint32_t user);

    Common m_common;                //!< See Common
    LinkSettings m_settings;        //!< Of all its links
    std::deque<HarqLink> m_links;   //!< By user
    LinkCounters m_ofNoUser;        //!< The packets that belong to none
    std::vector<Port> m_ports{1};   //!< By user; the gateway's is the first
    std::vector<FlowState> m_flows; //!< Keeps its memory
    UplinkControl m_uplinkControl;  //!< Limits the senders' demand
};

} // namespace ns3::netmimo

#endif // NETMIMO_MAC_DIRECTION_H
