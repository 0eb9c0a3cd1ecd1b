import { ajaxTables } from './ajax-tables'
import type { Client } from './client'
import { axiosClient, fetchClient } from './http'
import { navigation } from './navigation'

/** Clients whose tables must be evaluated, so that a package which names one is read. */
export const TABLE_CLIENTS: Client[] = [ajaxTables, navigation]

export const CLIENTS: Client[] = [...TABLE_CLIENTS, fetchClient, axiosClient]
