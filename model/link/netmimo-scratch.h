// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_SCRATCH_H
#define NETMIMO_SCRATCH_H

#include <cstddef>
#include <vector>

namespace ns3::netmimo
{

/// Working memory that only ever grows, so that a steady run allocates nothing.
template <typename T>
class Scratch
{
  public:
    /// \return room for this many elements, of unspecified value; earlier pointers die
    T* Reserve(size_t size)
    {
        if (m_storage.size() < size)
        {
            m_storage.resize(size);
        }
        return m_storage.data();
    }

    /// \return the memory of the latest Reserve()
    T* Get()
    {
        return m_storage.data();
    }

  private:
    std::vector<T> m_storage; //!< The memory
};

} // namespace ns3::netmimo

#endif // NETMIMO_SCRATCH_H
